// A carrier that drifts, or two tuners that are a little apart, by the phase through a whole frame.
// A frame that is lost without it follows either by itself, but one that is only weakened does not.
#include "recovery/estimator.h"
#include "recovery/trial.h"

#include <utility>

namespace gr::pmod3d {
namespace {

/// In standard deviations.
constexpr double significance = 3;

/// The mean of two measurements, or 0 unless they are within a third of each other.
double agreed(double one, double other) {
    const double mean = (one + other) / 2;
    return std::abs(one - other) < std::abs(mean) / 3 ? mean : 0;
}

} // namespace

proposals drift_estimator::operator()(evidence& seen) {
    thread_local frame_judge judge;
    // The suspect's place holds only for the stream that it was found in.
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    if (!suspect || !(seen.current == seen.source.in_use()) || suspect->start() == d_start)
        return {};
    // A damaged frame bends the fitted carrier too.
    if (suspect->verdict.is_damaged)
        return {};
    d_start = suspect->start();
    const carrier_path left =
        judge.carrier_left_in(cut_out(suspect->place, seen.output_buffer(), seen.current),
                              !suspect->verdict.has_failed());
    const bool shows_gap = !suspect->verdict.is_one_sided() &&
                           std::abs(left.gap()) > significance * left.gap_deviation;
    const double gap = shows_gap ? left.gap() : 0;

    // Fading bends the phase too, but in another way each time, so two examinations must agree.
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
