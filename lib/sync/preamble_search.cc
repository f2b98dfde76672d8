#include "sync/preamble_search.h"

#include "dsp/filters.h"
#include "dsp/pulse.h"
#include "sync/repetition.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// The matched filter's half-length in samples. A short filter is enough to reject out-of-band
/// noise.
constexpr int filter_reach = 3;
constexpr int64_t step = repetition_step;
constexpr int64_t preamble_samples = repetition_period * repetitions;
constexpr int64_t period_samples = repetition_period;
// `period` and `first_batch` count scores, of which there is one per `step` samples.
constexpr int64_t period = repetition_period / step;
/// The next frame usually follows immediately, so the first batch is short.
constexpr int64_t first_batch = 14 * period;
/// The lowest threshold for the squared magnitude of the score, summed over both branches. Noise
/// exceeds it about once in 20,000 symbols, and a preamble at Es/N0 = 1 dB reaches 0.6.
constexpr float least_threshold = 0.175F;
/// A burst of free_false_alarms leaves the threshold unchanged. Each further false alarm raises it.
constexpr float free_false_alarms = 6, rise_per_false_alarm = 0.1F;

/// The repetition scores (see repetition.h) for a batch of consecutive start positions.
struct batch_scores {
    batch_scores(const sample_window& window, int64_t first, int64_t count) {
        static const auto taps = [] {
            std::array<float, 2 * filter_reach + 1> made{};
            for (int k = -filter_reach; k <= filter_reach; ++k)
                made[k + filter_reach] = float(usual_pulse(k / 2.0));
            return made;
        }();
        std::fill_n(re, count + repetition_slack, 0.0F);
        std::fill_n(im, count + repetition_slack, 0.0F);
        // The buffer is declared as floats because an array of complex numbers would be
        // zero-initialized.
        float parts[2 * (step * repetition_batch + preamble_samples + repetition_slack)];
        auto* filtered = reinterpret_cast<cfloat*>(parts);
        const int64_t used = step * count + preamble_samples;
        std::fill_n(filtered + used, repetition_slack, 0);
        for (int branch = 0; branch < branches; ++branch) {
            const cfloat* samples = window.samples.branch(branch);
            if (!samples)
                continue;
            filter_real(taps.data(), taps.size(), samples + (first - filter_reach - window.begin),
                        used, filtered);
            add_repetition(filtered, count, re, im);
        }
    }

    cfloat at(int64_t i) const { return {re[i], im[i]}; }

    /// Returns the index of the first score above the threshold, or `count` if there is none.
    /// `first` is the sample position of score 0.
    int64_t find_crossing(const candidate_threshold& threshold, int64_t first,
                          int64_t count) const {
        const float lowest = threshold.at(first + step * count);
        for (int64_t i = 0; i < count; ++i) {
            i += int64_t(find_above(re + i, im + i, count - i, lowest));
            if (i < count && find_above(re + i, im + i, 1, threshold.at(first + step * i)) == 0)
                return i;
        }
        return count;
    }

    /// Returns the index of the peak, which lies within one period after the threshold crossing.
    int64_t peak_after(int64_t crossing) const {
        int64_t peak = crossing;
        for (int64_t i = crossing; i <= crossing + period; ++i)
            if (std::norm(at(i)) > std::norm(at(peak)))
                peak = i;
        return peak;
    }

    float re[repetition_batch + repetition_slack], im[repetition_batch + repetition_slack];
};

} // namespace

void candidate_threshold::note_false_alarm(int64_t position) {
    d_raised_until = std::max(d_raised_until.value_or(position), position) + d_spacing;
}

float candidate_threshold::at(int64_t position) const {
    const auto false_alarms =
        float(d_raised_until.value_or(position) - position) / float(d_spacing);
    return least_threshold +
           rise_per_false_alarm * std::max(false_alarms - free_false_alarms, 0.0F);
}

void empty_spans::add(int64_t begin, int64_t end) {
    for (auto touching = d_spans.lower_bound(begin);
         touching != d_spans.end() && touching->second <= end; touching = d_spans.erase(touching)) {
        begin = std::min(begin, touching->second);
        end = std::max(end, touching->first);
    }
    d_spans.emplace(end, begin);
}

int64_t empty_spans::end_from(int64_t sample) const {
    const auto span = d_spans.upper_bound(sample);
    return span != d_spans.end() && span->second <= sample ? span->first : sample;
}

void empty_spans::forget_before(int64_t sample) {
    d_spans.erase(d_spans.begin(), d_spans.upper_bound(sample));
}

std::optional<preamble_candidate> search_preamble(const sample_window& window, int64_t& next,
                                                  const candidate_threshold& threshold,
                                                  empty_spans& known) {
    next += next & 1; // the same samples are scored wherever a search begins
    for (int64_t batch = first_batch;; batch = repetition_batch) {
        const int64_t last_start = window.end - preamble_samples - filter_reach;
        // Samples known to be empty are skipped in whole periods, so that `next` ends where it
        // would have without skipping.
        const int64_t known_until = std::min(known.end_from(next), last_start - period_samples);
        if (known_until >= next + period_samples) {
            next += (known_until - next) / period_samples * period_samples;
            batch = first_batch;
        }
        const int64_t starts_left = (last_start - next) / step;
        const int64_t count = std::min(batch, starts_left / period * period);
        if (count <= period)
            return std::nullopt;

        const batch_scores scores(window, next, count);
        const int64_t starts = count - period;
        const int64_t crossing = scores.find_crossing(threshold, next, starts);
        if (threshold.at(next) == least_threshold && crossing > 0)
            known.add(next, next + step * crossing);
        if (crossing < starts) {
            const int64_t peak = scores.peak_after(crossing);
            const preamble_candidate candidate{next + step * peak,
                                               std::arg(scores.at(peak)) / preamble_segment};
            next = candidate.position + step * period / 2;
            return candidate;
        }
        next += step * starts;
    }
}

} // namespace gr::pmod3d
