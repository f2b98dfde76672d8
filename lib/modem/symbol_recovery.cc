#include "modem/symbol_recovery.h"

#include "sync/blanked_symbols.h"
#include "sync/clock_estimate.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::pmod3d {
namespace {

constexpr int timing_attempts = 5;
/// A timing error is ignored if its interference is at most this fraction of the noise power.
constexpr double harmless_timing = 0.02;
/// A timing error under small_timing_error symbols is cancelled to first order, without running the
/// matched filter again. But its interference must be under cancellable_harm times the noise power,
/// or it will have spoilt the tracking too.
constexpr double small_timing_error = 0.05;
constexpr double cancellable_harm = 0.5;
/// The limit is lower for a long pulse, because cancelling leaves a fifth of its interference.
constexpr double cancellable_harm_if_long = 0.03;
/// The largest timing correction in one attempt, in symbols.
constexpr double largest_timing_step = 0.1;
/// The largest difference between a frame's relative clock error and the stream's.
constexpr double clock_error_reach = 1e-3;
/// The threshold on channel_tracker::shortfall(). Noise alone hardly ever makes a frame seem this
/// much worse than its training.
constexpr double significant_shortfall = 1.17;
/// A reference symbol that has lost more than this fraction of its energy to blanking is not
/// trusted, because it would add to the noise of a good signal.
constexpr float spoiling_share = 0.003F;
constexpr size_t fewest_training_symbols = 48;

double in_reach_of(double known_clock_error, double estimate) {
    return std::clamp(estimate, known_clock_error - clock_error_reach,
                      known_clock_error + clock_error_reach);
}

} // namespace

void symbol_recovery::recover(const found_frame& found, const frame_layout& layout,
                              const dual_samples& known, bool is_hurried) {
    d_layout = layout;
    d_known = &known;
    d_sampler.set_pulse(found.pulse);
    d_locked_start = found.lock.start;
    d_frequency = found.lock.frequency;
    d_known_clock_error = found.clock_error;
    // The lock's frequency is the one at the middle of the training.
    const double middle = double(layout.symbols()) / 2;
    const double risen = found.drift * (middle - double(layout.training_symbols) / 2);
    carrier_path usual{middle, {risen, risen}, found.drift};
    if (!usual.is_bent())
        usual = {};
    recover_along(usual, found);
    d_is_degraded = d_has_lost_track;
    if (is_hurried || !d_has_lost_track)
        return;

    const carrier_path left = carrier_left(false);
    if (!left.is_bent())
        return;
    const double snr_before = d_tracker.snr();
    recover_along(left.after(usual), found);
    if (!(d_tracker.snr() > snr_before))
        recover_along(usual, found);
}

carrier_path symbol_recovery::carrier_left(bool decided) {
    // The first timing is used, because a tracker that had lost the carrier may have misled the
    // later one.
    d_sampler.sample(d_first_timing, d_layout.symbols());
    return follow_carrier(d_sampler.on_time(), {d_layout, *d_known, decided});
}

void symbol_recovery::recover_along(const carrier_path& path, const found_frame& found) {
    const size_t symbols = d_layout.symbols();
    const auto training = double(d_layout.training_symbols);
    d_path = path;
    d_sampler.load(found.window, found.lock.start, symbols, d_frequency);
    if (path.middle > 0)
        d_sampler.straighten(path, d_known_clock_error, training / 2);

    const double clock_error =
        in_reach_of(d_known_clock_error, estimate_clock_error(d_sampler.loaded(), symbols,
                                                              found.pulse, d_known_clock_error));
    // The lock's timing is exact at the middle of the training, which is `training` samples in.
    d_first_timing = {found.lock.start - clock_error * training, clock_error};
    d_timing = d_first_timing;
    d_blanked =
        found.has_blanks ? blanked_shares(found.window, d_timing, symbols) : std::vector<float>();
    settle_timing();
    // Overfitting of the equaliser raises the SNR on the training, and lowers it by as much on the
    // rest of the frame. So the training loss counts twice.
    const double by_taps = std::pow(10, 2 * d_equalizer.training_loss_db() / 10);
    d_has_lost_track = d_tracker.shortfall() > significant_shortfall * by_taps;

    const matrix2 white = whitener(d_tracker.noise());
    const std::array places{size_t(0), symbols / 2, symbols - 1};
    const auto in_training = training / double(d_tracker.positions().size());
    const double weight = std::pow(by_taps, -in_training) / places.size();
    d_snrs = {};
    for (const size_t symbol : places) {
        const matrix2 whitened = multiply(white, d_tracker.channel_at(symbol));
        const auto [weak, strong] = eigenvalues(multiply(adjoint(whitened), whitened));
        d_snrs = {d_snrs[0] + weight * std::max(weak, 0.0), d_snrs[1] + weight * strong};
    }
}

frame_verdict symbol_recovery::verdict(frame_status status, double snr_db,
                                       size_t symbols_present) const {
    // Impulsive noise that the receiver can tolerate blanks a far smaller fraction of a frame.
    constexpr double damaging_share = 0.1;
    const double blanked = std::accumulate(d_blanked.begin(), d_blanked.end(), 0.0);
    const auto [weak, strong] = d_snrs;
    const double information_db = 5 * std::log10((1 + weak / 2) * (1 + strong / 2));
    return {status,
            snr_db,
            sample_at(symbols_present),
            std::isfinite(information_db) ? information_db : 0,
            10 * std::log10((strong + 1e-30) / (weak + 1e-6 * strong + 1e-30)),
            d_is_degraded,
            d_has_lost_track || blanked > damaging_share * double(d_layout.symbols())};
}

/// Trains the equaliser on the frame's first `count` symbols.
void symbol_recovery::train_equalizer(const dual_samples& wanted, size_t count) {
    if (d_blanked.empty())
        return d_equalizer.train(d_sampler, wanted, count);
    std::vector<size_t> positions(count);
    std::iota(positions.begin(), positions.end(), 0);
    train_on_whole(wanted, positions);
}

/// Trains the equaliser on the symbols at `positions`. Symbols that blanking has damaged are left
/// out, unless too few would remain.
void symbol_recovery::train_on_whole(const dual_samples& wanted,
                                     const std::vector<size_t>& positions) {
    std::vector<size_t> spared;
    dual_samples their_wanted;
    for (size_t k = 0; k < positions.size() && !d_blanked.empty(); ++k) {
        if (d_blanked[positions[k]] > spoiling_share)
            continue;
        spared.push_back(positions[k]);
        their_wanted.h.push_back(wanted.h[k]);
        their_wanted.v.push_back(wanted.v[k]);
    }
    if (spared.size() < fewest_training_symbols)
        d_equalizer.train(d_sampler, wanted, positions);
    else
        d_equalizer.train(d_sampler, their_wanted, spared);
}

int64_t symbol_recovery::sample_at(size_t symbol) const {
    return int64_t(d_locked_start + 2 * (1 + d_timing.clock_error) * double(symbol));
}

void symbol_recovery::settle_timing() {
    d_sampler.sample(d_timing, d_layout.symbols());
    train_equalizer(*d_known, d_layout.training_symbols);

    const double cancellable =
        d_sampler.pulse().is_long() ? cancellable_harm_if_long : cancellable_harm;
    for (int attempt = 1;; ++attempt) {
        equalize(false);
        const timing_error error = correct_timing();
        if (!(error.harm > harmless_timing))
            return;
        if (error.size < small_timing_error && error.harm < cancellable)
            return d_tracker.cancel_timing_error(error.offset, error.slope);
        if (attempt == timing_attempts)
            return;
        d_sampler.sample(d_timing, d_layout.symbols());
    }
}

/// Corrects d_timing for the next sampling, and returns the error that was measured.
timing_error symbol_recovery::correct_timing() {
    const timing_error error = measure_timing(d_tracker);
    if (!std::isfinite(error.harm))
        return {};
    d_timing.start -= 2 * std::clamp(error.offset, -largest_timing_step, largest_timing_step);
    d_timing.clock_error = in_reach_of(d_known_clock_error, d_timing.clock_error - error.slope);
    return error;
}

void symbol_recovery::equalize(bool decided) {
    d_equalizer.apply(d_sampler, d_layout.symbols(), d_equalized);
    track(decided);
}

void symbol_recovery::track(bool decided) {
    d_tracks_decisions = decided;
    d_tracker.track(d_equalized, {d_layout, *d_known, decided}, d_frequency);
    if (!d_blanked.empty())
        restore_blanked_references(decided);
}

/// Replaces the blanked reference symbols by the tracker's own prediction and tracks again, so that
/// they no longer bias the estimate.
void symbol_recovery::restore_blanked_references(bool decided) {
    d_tracker.ideal_output(d_ideal);
    const std::vector<uint32_t>& positions = d_tracker.positions();
    for (size_t k = 0; k < positions.size(); ++k)
        if (d_blanked[positions[k]] > spoiling_share)
            d_equalized.set(positions[k], d_ideal.at(k));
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
    train_on_whole(d_ideal, positions);
    equalize(false);
}

void symbol_recovery::retrain_on_all() {
    track(true);
    d_tracker.ideal_output(d_ideal);
    correct_timing();
    d_sampler.sample(d_timing, d_layout.symbols());
    train_equalizer(d_ideal, d_layout.symbols());
    equalize(true);
}

} // namespace gr::pmod3d
