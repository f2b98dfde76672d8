#include "link/preamble_search.h"

#include "kernels/filters.h"
#include "kernels/repetition.h"
#include "link/pulse.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

constexpr int filter_reach = 3;
constexpr int64_t period = repetition_period, span = period * repetitions;
/// Of the squared sum of both branches. Noise passes about once in 20,000 symbols; a preamble at
/// Es/N0 = 1 dB reaches 0.6.
constexpr float threshold = 0.18F;

} // namespace

std::optional<preamble_hint> search_preamble(const sample_window& samples, int64_t& next) {
    static const auto taps = [] {
        std::array<float, 2 * filter_reach + 1> made{};
        for (int k = -filter_reach; k <= filter_reach; ++k)
            made[k + filter_reach] = float(pulse(k / 2.0));
        return made;
    }();
    // The next frame most often follows at once, so the first batch is short.
    for (int64_t batch = 14 * period;; batch = repetition_batch) {
        const int64_t count =
            std::min(batch, (samples.end - next - span - filter_reach) / period * period);
        if (count <= period)
            return std::nullopt;
        cfloat filtered[repetition_batch + span];
        float re[repetition_batch], im[repetition_batch];
        std::fill_n(re, count, 0.0F);
        std::fill_n(im, count, 0.0F);
        for (const cfloat* branch : {samples.h, samples.v}) {
            filter_real(taps.data(), taps.size(), branch + (next - filter_reach - samples.begin),
                        count + span, filtered);
            add_repetition(filtered, count, re, im);
        }
        // The peak is within a period of where the threshold is crossed.
        const auto crossing = int64_t(find_above(re, im, count - period, threshold));
        if (crossing == count - period) {
            next += crossing;
            continue;
        }
        int64_t peak = crossing;
        for (int64_t i = crossing; i <= crossing + period; ++i)
            if (re[i] * re[i] + im[i] * im[i] > re[peak] * re[peak] + im[peak] * im[peak])
                peak = i;
        const preamble_hint hint{next + peak, std::atan2(im[peak], re[peak]) / preamble_segment};
        next = hint.position + period / 2;
        return hint;
    }
}

} // namespace gr::pmod3d
