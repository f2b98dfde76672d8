#include "blocks/status_window.h"

#include "blocks/messages.h"
#include "dsp/sums.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// A window's least length in seconds, in samples and in frames. With fewer samples, the diagnosis
/// could not find the symbol rate of a signal that does not decode.
constexpr double least_seconds = 0.5, least_samples = 1 << 16, least_frames = 2.5;

} // namespace

status_window::status_window(double symbol_rate, double sample_rate)
    : d_sample_rate(sample_rate), d_samples_per_symbol(sample_rate / symbol_rate) {}

void status_window::add(dual_view samples, size_t count) {
    d_samples += double(count);
    for (int branch = 0; branch < branches; ++branch)
        if (const float energy = power_sum(samples.branch(branch), count); std::isfinite(energy))
            d_energy[branch] += energy;
}

bool status_window::is_full() const {
    return d_samples >= std::max({least_seconds * d_sample_rate, least_samples,
                                  least_frames * d_frame_symbols * d_samples_per_symbol});
}

pmt::pmt_t status_window::close(const std::map<std::string, uint64_t>& counts,
                                const problem_list& problems) {
    pmt::pmt_t made = pmt::make_dict();
    for (const auto& [key, count] : counts)
        prepend(made, key, pmt::from_uint64(count));
    prepend(made, "level_v_dbfs", pmt::from_double(10 * std::log10(d_energy[1] / d_samples)));
    prepend(made, "level_h_dbfs", pmt::from_double(10 * std::log10(d_energy[0] / d_samples)));
    // The list has a cause before its consequences, so the first problem is the one to report.
    if (!problems.empty())
        prepend(made, "problem", pmt::mp(problems.front().sentence));
    d_samples = 0;
    d_energy = {};
    return made;
}

} // namespace gr::pmod3d
