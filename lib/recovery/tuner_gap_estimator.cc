// Estimates the "tuner gap", the frequency difference between the tuners of H and V, from the
// carrier frequencies at which the two branches show the same header.
#include "recovery/estimator.h"

namespace gr::pmod3d {

proposals estimate_tuner_gap(evidence& seen) {
    // In radians per symbol. doubt_at_0_db is six standard deviations of a gap that is measured at
    // an SNR of 0 dB. A gap of sure_gap is not a measurement error at any SNR.
    constexpr double doubt_at_0_db = 0.03, sure_gap = 0.04;
    const double left = seen.frames().tuner_gap().value_or(0);
    if (std::abs(left) < harmless_tuner_gap)
        return {};
    corrections wanted = seen.current;
    const double gap = wanted.tuner_gap + left;
    wanted.tuner_gap = std::abs(gap) > harmless_tuner_gap ? gap : 0;
    // Each frame compensates a small gap by itself, so a trial shows little gain, but the gap still
    // causes some headers to be missed. So a significant gap is proposed as sure.
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    const double doubt =
        suspect ? doubt_at_0_db * std::pow(10, -suspect->verdict.information_db / 20) : sure_gap;
    return {{wanted, std::abs(left) > doubt}};
}

} // namespace gr::pmod3d
