#include "modem/symbol_recovery.h"

#include "sync/clock_estimate.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr int timing_attempts = 5;
/// Interference from the timing error, relative to the noise, that is not worth filtering again.
constexpr double harmless_timing = 0.02;
/// An error under this many symbols is cancelled without filtering again, unless it is so far
/// above the noise that it has spoilt the tracking too.
constexpr double small_timing_error = 0.05;
constexpr double cancellable_harm = 0.5;
/// In symbols.
constexpr double largest_timing_step = 0.1;

} // namespace

void symbol_recovery::recover(const found_frame& found, const frame_layout& layout,
                              const dual_samples& known) {
    d_layout = layout;
    d_known = &known;
    d_locked_start = found.lock.start;
    d_frequency = found.lock.frequency;
    d_sampler.load(found.window, found.lock.start, layout.symbols(), d_frequency);

    constexpr double limit = symbol_sampler::max_clock_error;
    const double clock_error =
        std::clamp(estimate_clock_error(d_sampler.loaded(), layout.symbols()), -limit, limit);
    // The lock is right at the middle of the training, which is that many samples on.
    d_timing = {found.lock.start - clock_error * double(layout.training_symbols), clock_error};
    settle_timing();
}

int64_t symbol_recovery::sample_at(size_t symbol) const {
    return int64_t(d_locked_start + 2 * (1 + d_timing.clock_error) * double(symbol));
}

void symbol_recovery::settle_timing() {
    d_sampler.sample(d_timing, d_layout.symbols());
    d_equalizer.train(d_sampler, *d_known, d_layout.training_symbols);

    for (int attempt = 1;; ++attempt) {
        equalize(false);
        const timing_error error = correct_timing();
        if (!(error.harm > harmless_timing))
            return;
        if (error.size < small_timing_error && error.harm < cancellable_harm)
            return d_tracker.cancel_timing_error(error.offset, error.slope);
        if (attempt == timing_attempts)
            return;
        d_sampler.sample(d_timing, d_layout.symbols());
    }
}

/// Corrects the timing for the next sampling, and returns the error that it had.
timing_error symbol_recovery::correct_timing() {
    const timing_error error = measure_timing(d_tracker);
    if (!std::isfinite(error.harm))
        return {};
    constexpr double limit = symbol_sampler::max_clock_error;
    d_timing.start -= 2 * std::clamp(error.offset, -largest_timing_step, largest_timing_step);
    d_timing.clock_error = std::clamp(d_timing.clock_error - error.slope, -limit, limit);
    return error;
}

void symbol_recovery::equalize(bool decided) {
    d_equalizer.apply(d_sampler, d_layout.symbols(), d_equalized);
    track(decided);
}

void symbol_recovery::track(bool decided) {
    d_tracks_decisions = decided;
    d_tracker.track(d_equalized, {d_layout, *d_known, decided}, d_frequency);
}

void symbol_recovery::track_by_pilots() {
    if (d_tracks_decisions)
        track(false);
}

void symbol_recovery::retrain_on_pilots() {
    std::vector<size_t> positions;
    d_layout.for_each_reference(0, d_layout.symbols(), [&](size_t n) { positions.push_back(n); });
    d_sampler.sample(d_timing, d_layout.symbols());
    equalize(false);
    d_tracker.ideal_output(d_ideal);
    d_equalizer.train(d_sampler, d_ideal, positions);
    equalize(false);
}

void symbol_recovery::retrain_on_all() {
    track(true);
    d_tracker.ideal_output(d_ideal);
    correct_timing();
    d_sampler.sample(d_timing, d_layout.symbols());
    d_equalizer.train(d_sampler, d_ideal, d_layout.symbols());
    equalize(true);
}

} // namespace gr::pmod3d
