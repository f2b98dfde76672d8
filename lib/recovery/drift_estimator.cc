// Estimates a carrier drift, and a small frequency difference between the tuners of H and V, from
// the carrier phase over a whole frame.
//
// A frame's decoder compensates both by itself when its tracker loses the carrier. It does not when
// they only lower the SNR, which is the case that this estimator covers.
#include "recovery/estimator.h"
#include "recovery/trial.h"

#include <utility>

namespace gr::pmod3d {
namespace {

/// A tuner gap counts only if it exceeds this many standard deviations of its estimate.
constexpr double significance = 3;

/// Returns the mean of two measurements, or 0 if they differ by a third of that mean or more.
double agreed(double one, double other) {
    const double mean = (one + other) / 2;
    return std::abs(one - other) < std::abs(mean) / 3 ? mean : 0;
}

} // namespace

proposals drift_estimator::operator()(evidence& seen) {
    thread_local frame_judge judge;
    // The suspect frame's position and frequency are valid only for the corrections with which it
    // was found.
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    if (!suspect || !(seen.current == seen.source.in_use()) || suspect->start() == d_start)
        return {};
    // Damage to a frame also distorts the fitted carrier phase.
    if (suspect->verdict.is_damaged)
        return {};
    d_start = suspect->start();
    const carrier_path left =
        judge.carrier_left_in(cut_out(suspect->place, seen.output_buffer(), seen.current),
                              !suspect->verdict.has_failed());
    const bool shows_gap = !suspect->verdict.is_one_sided() &&
                           std::abs(left.gap()) > significance * left.gap_deviation;
    const double gap = shows_gap ? left.gap() : 0;

    // Fading also bends the phase, but differently each time, so two examinations must agree.
    corrections wanted = seen.current;
    const double last_gap = std::exchange(d_gap, wanted.tuner_gap + gap) - wanted.tuner_gap;
    const double last_drift = std::exchange(d_drift, wanted.drift + left.drift) - wanted.drift;
    const carrier_path both{
        left.middle, {0, agreed(gap, last_gap)}, agreed(left.drift, last_drift)};
    wanted.tuner_gap += both.gap();
    wanted.drift += both.drift;
    return both.is_bent() ? proposals{{wanted, true}} : proposals();
}

} // namespace gr::pmod3d
