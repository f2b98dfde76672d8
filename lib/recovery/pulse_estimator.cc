// Impulsive noise, which is found by blanking the latest input on trial.
#include "recovery/estimator.h"

namespace gr::pmod3d {

proposals estimate_pulses(evidence& seen) {
    if (seen.current.has_blanks())
        return {};
    constexpr int64_t enough_samples = 1 << 14;
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    const input_rate& rate = seen.source.rate();
    const int64_t first =
        std::min(seen.asked.until - enough_samples, suspect ? suspect->start() : INT64_MAX);
    corrections wanted = seen.current;
    wanted.pulse_share =
        share_of_pulses(seen.input().since(rate.input_index(first)), rate.samples_per_symbol);
    if (!wanted.has_blanks())
        return {};
    // A framer's symbols may be pulses themselves, so where there is a frame it has to gain.
    return {{wanted, !suspect || suspect->start() < seen.source.earliest(wanted)}};
}

} // namespace gr::pmod3d
