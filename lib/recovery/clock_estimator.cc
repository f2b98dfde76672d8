// Estimates a sample clock error that is too large for each frame's own timing recovery. The
// estimate comes from the symbol-rate ripple of the signal's power (see sync/clock_estimate.h).
#include "recovery/estimator.h"
#include "recovery/trial.h"
#include "sync/clock_estimate.h"

namespace gr::pmod3d {
namespace {

/// Clock errors are relative, so 1e-4 is 100 ppm. Each frame's timing recovery follows
/// harmless_error by itself. A change beyond sure_error is not a measurement error, unless it moves
/// the timing by less than sure_slip symbols over a frame. Gaps between bursts can mimic a slip of
/// that size.
constexpr double harmless_error = 1.2e-4, sure_error = 1.5e-4, sure_slip = 0.5;
constexpr int64_t ripple_samples = 1 << 14;
/// A single frame shorter than this shows too little ripple, so a grid of clock errors is tried on
/// it instead. Such a frame tolerates an error of half a grid step.
constexpr size_t short_frame_symbols = 1024;
constexpr double clock_step = 5e-4;
constexpr int clock_steps = 6;
/// A grid point must gain this much, because the best of so many tries gains a little by chance.
constexpr double least_gain_db = 1;

/// Returns the clock error on the grid that maximizes the frame's information_db, or the current
/// error if no grid point is clearly better.
double best_step(evidence& seen, frame_place place) {
    thread_local frame_judge judge;
    const auto information_db = [&](double error) {
        place.clock_error = error;
        return judge.glance_at(cut_out(place, seen.output_buffer(), seen.current)).information_db;
    };
    double best = seen.current.clock_error;
    double best_db = information_db(best) + least_gain_db;
    for (int step = -clock_steps; step <= clock_steps; ++step) {
        if (const double shown_db = information_db(step * clock_step); shown_db > best_db) {
            best = step * clock_step;
            best_db = shown_db;
        }
    }
    return best;
}

} // namespace

proposals estimate_clock(evidence& seen) {
    // The suspect frame's position and frequency are valid only for the tuning with which it was
    // found.
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    if (!suspect || seen.current.offsets != seen.source.in_use().offsets)
        return {};
    // Earlier unsettled frames are included, because short frames give little ripple each.
    const int64_t first = std::clamp(seen.asked.until - ripple_samples,
                                     seen.asked.unsettled.front(), suspect->start());
    const size_t symbols = std::clamp<int64_t>(seen.asked.until - first, 0, ripple_samples) / 2;
    symbol_sampler sampler;
    sampler.load(seen.output(), double(first), symbols, suspect->place.lock.frequency);
    const std::optional<double> error =
        find_far_clock_error(sampler.loaded(), symbols, seen.wanted.pulse);

    corrections wanted = seen.current;
    const double change = std::abs(error.value_or(wanted.clock_error) - wanted.clock_error);
    const size_t frame_symbols = suspect->place.format.layout().symbols();
    const bool is_short = frame_symbols < short_frame_symbols;
    if (error && change > harmless_error)
        wanted.clock_error = *error;
    else if (!error && is_short && suspect->verdict.status != frame_status::passed)
        wanted.clock_error = best_step(seen, suspect->place);
    proposal made{wanted, change > std::max(sure_error, sure_slip / double(frame_symbols))};
    // A damaged frame may improve at any clock error by chance, and the clock of a link that has
    // already been received seldom changes.
    made.needs_packet = !error && seen.asked.heard_until;
    return {made};
}

} // namespace gr::pmod3d
