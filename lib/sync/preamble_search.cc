#include "sync/preamble_search.h"

#include "dsp/filters.h"
#include "dsp/pulse.h"
#include "sync/repetition.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// A short matched filter is enough to keep out the noise beside the band.
constexpr int filter_reach = 3;
constexpr int64_t period = repetition_period;
constexpr int64_t preamble_samples = period * repetitions;
/// The next frame most often follows at once, so the first batch is short.
constexpr int64_t first_batch = 14 * period;
/// Of the squared sum of both branches. Noise passes about once in 20,000 symbols; a preamble at
/// Es/N0 = 1 dB reaches 0.6.
constexpr float threshold = 0.18F;

/// How well the signal repeats from each of a batch of starts.
struct batch_scores {
    batch_scores(const sample_window& window, int64_t first, int64_t count) {
        static const auto taps = [] {
            std::array<float, 2 * filter_reach + 1> made{};
            for (int k = -filter_reach; k <= filter_reach; ++k)
                made[k + filter_reach] = float(pulse(k / 2.0));
            return made;
        }();
        std::fill_n(re, count, 0.0F);
        std::fill_n(im, count, 0.0F);
        cfloat filtered[repetition_batch + preamble_samples];
        for (int branch = 0; branch < branches; ++branch) {
            const cfloat* samples = window.samples.branch(branch);
            if (!samples)
                continue;
            filter_real(taps.data(), taps.size(), samples + (first - filter_reach - window.begin),
                        count + preamble_samples, filtered);
            add_repetition(filtered, count, re, im);
        }
    }

    cfloat at(int64_t i) const { return {re[i], im[i]}; }

    /// The peak is within a period of where the threshold is crossed.
    int64_t peak_after(int64_t crossing) const {
        int64_t peak = crossing;
        for (int64_t i = crossing; i <= crossing + period; ++i)
            if (std::norm(at(i)) > std::norm(at(peak)))
                peak = i;
        return peak;
    }

    float re[repetition_batch], im[repetition_batch];
};

} // namespace

std::optional<preamble_hint> search_preamble(const sample_window& window, int64_t& next) {
    for (int64_t batch = first_batch;; batch = repetition_batch) {
        const int64_t starts_left = window.end - next - preamble_samples - filter_reach;
        const int64_t count = std::min(batch, starts_left / period * period);
        if (count <= period)
            return std::nullopt;

        const batch_scores scores(window, next, count);
        const int64_t candidates = count - period;
        const auto crossing = int64_t(find_above(scores.re, scores.im, candidates, threshold));
        if (crossing < candidates) {
            const int64_t peak = scores.peak_after(crossing);
            const preamble_hint hint{next + peak, std::arg(scores.at(peak)) / preamble_segment};
            next = hint.position + period / 2;
            return hint;
        }
        next += candidates;
    }
}

} // namespace gr::pmod3d
