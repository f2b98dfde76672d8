#include "blocks/reception_status.h"

namespace gr::pmod3d {
namespace {

/// The number of samples between two full diagnoses: one second of signal. The lower limit leaves
/// enough samples to diagnose even if the rate is not given in Hz.
double interval_for(double sample_rate) { return std::max<double>(sample_rate, 1 << 16); }

} // namespace

reception_status::reception_status(const diagnosis& diagnosed, input_corrections corrected,
                                   double sample_rate)
    : d_diagnosis(diagnosed), d_interval(interval_for(sample_rate)),
      d_corrected(std::move(corrected)) {}

void reception_status::update(gr::logger& log, const frame_counts& counts,
                              const input_corrections& corrected, uint64_t samples,
                              bool has_ended) {
    {
        const std::lock_guard lock(d_mutex);
        d_counts = counts;
        d_corrected = corrected;
    }
    d_samples += double(samples);
    const bool is_due = has_ended || d_samples >= d_interval;
    d_samples = is_due ? 0 : d_samples;
    log_new(log, is_due ? d_diagnosis.problems(counts, corrected)
                        : d_diagnosis.certain_problems(counts, corrected));
}

void reception_status::log_new(gr::logger& log, const problem_list& problems) {
    for (const problem& each : problems)
        if (d_logged.insert(each.kind).second)
            log.warn("{:s}", each.sentence);
}

frame_counts reception_status::counts() const {
    const std::lock_guard lock(d_mutex);
    return d_counts;
}

input_corrections reception_status::corrections() const {
    const std::lock_guard lock(d_mutex);
    return d_corrected;
}

std::vector<std::string> reception_status::problems() const {
    return sentences(d_diagnosis.problems(counts(), corrections()));
}

} // namespace gr::pmod3d
