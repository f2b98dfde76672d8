// Detects impulsive noise by running the pulse blanker on the latest input and measuring how much
// it removes.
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
    // A framer's symbols may themselves look like pulses. So if there is a frame on which blanking
    // can be tried, the proposal is not sure and has to win its trial.
    return {{wanted, !suspect || suspect->start() < seen.source.earliest(wanted)}};
}

} // namespace gr::pmod3d
