// A sample clock that is too far off for each frame to follow, from the ripple of the signal's
// power.
#include "recovery/estimator.h"
#include "recovery/trial.h"
#include "sync/clock_estimate.h"

namespace gr::pmod3d {
namespace {

/// Each frame follows the first of these by itself. A change beyond the second is no error of
/// measurement, unless it moves a frame's timing by less than the third, in symbols: that much
/// can be feigned by the gaps between bursts.
constexpr double harmless_error = 1.2e-4, sure_error = 1.5e-4, sure_slip = 0.5;
constexpr int64_t ripple_samples = 1 << 14;
/// A lone frame that is shorter shows too little ripple, but bears a clock that is half a step off.
constexpr size_t short_frame_symbols = 1024;
constexpr double clock_step = 5e-4;
constexpr int clock_steps = 6;
/// The best of so many tries gains a little by chance.
constexpr double least_gain_db = 1;

/// The error at which the frame's known symbols show the most.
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
    // The suspect's place holds only for the stream that it was found in.
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    if (!suspect || seen.current.offsets != seen.source.in_use().offsets)
        return {};
    // Short frames before it add to the ripple.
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
    // A damaged frame may gain at any clock, and a link that was heard seldom changes its own.
    made.needs_packet = !error && seen.asked.heard_until;
    return {made};
}

} // namespace gr::pmod3d
