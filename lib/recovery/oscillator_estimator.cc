#include "recovery/oscillator_estimator.h"

#include "sync/clock_estimate.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// In samples: how far from the lag in use two branches may show one frame.
constexpr double pairing_reach = 32;
/// A change of more than this is no error of measurement, and need not prove itself on a frame.
constexpr double sure_tuner_gap = 0.04, sure_clock_error = 1.5e-4;
/// Six deviations of a gap that is measured at an SNR of 0 dB.
constexpr double gap_doubt = 0.03;
/// Each frame undoes this much by itself.
constexpr double harmless_clock_error = 1.2e-4;
constexpr int64_t ripple_samples = 1 << 14;
/// In symbols. A drift of the timing by less than this may come from the noise.
constexpr double sure_slip = 0.25;
/// A lone frame shorter than this shows too little ripple, and bears a clock that is half a step
/// off.
constexpr size_t short_frame_symbols = 1024;
constexpr double clock_step = 5e-4;
constexpr int clock_steps = 6;

struct measured_clock {
    double error;
    size_t symbols;
};

std::optional<measured_clock> measure_clock(const sample_window& cleaned,
                                            const branch_frames& frames, int64_t start,
                                            const pulse_shape& pulse) {
    // Short frames before the one that failed add to the ripple.
    frame_lock lock{double(start), 0};
    for (int branch = 0; branch < branches; ++branch) {
        for (const detection& seen : frames.in(branch)) {
            lock.frequency = seen.lock.frequency;
            if (int64_t(seen.lock.start) > start - ripple_samples / 2)
                lock.start = std::min(lock.start, seen.lock.start);
        }
    }
    const size_t symbols =
        std::clamp<int64_t>(cleaned.end - int64_t(lock.start), 0, ripple_samples) / 2;
    symbol_sampler sampler;
    sampler.load(cleaned, lock.start, symbols, lock.frequency);
    const std::optional<double> error = find_far_clock_error(sampler.loaded(), symbols, pulse);
    return error ? std::optional<measured_clock>({*error, symbols}) : std::nullopt;
}

} // namespace

std::optional<corrections> estimate_oscillators(const sample_window& input,
                                                const sample_window& cleaned,
                                                const branch_frames& frames,
                                                const std::optional<suspect_frame>& failure,
                                                const corrections& others, trial_decoder& trials) {
    corrections measured = others;
    const std::optional<double> seen_gap = frames.tuner_gap(others.lag, pairing_reach);
    const double gap = seen_gap.value_or(others.tuner_gap);
    const double gap_change = std::abs(gap - others.tuner_gap);
    if (gap_change > harmless_tuner_gap)
        measured.tuner_gap = std::abs(gap) > harmless_tuner_gap ? gap : 0;
    if (gap_change > sure_tuner_gap)
        return measured;
    if (!failure) {
        // Each branch shows headers, which cancel where the branches meet.
        const auto shows_frame = [&](const corrections& tried) {
            const auto start = int64_t(frames.in(0).front().lock.start) + tried.delay(0);
            return trials.try_out(tried, input, start, true).snr_db.has_value();
        };
        const bool helps =
            gap_change > harmless_tuner_gap && !shows_frame(others) && shows_frame(measured);
        return helps ? std::optional(measured) : std::nullopt;
    }

    // Each frame undoes a small gap by itself, but some headers are lost to it.
    const bool is_gap_real =
        gap_change > std::max(harmless_tuner_gap, gap_doubt * std::pow(10, -failure->snr_db / 20));
    double least_db = failure->snr_db + (is_gap_real ? -least_gain_db : least_gain_db);
    bool is_sure = false;
    std::vector<double> clock_errors{others.clock_error};
    if (const std::optional<measured_clock> clock =
            measure_clock(cleaned, frames, failure->start, trials.pulse())) {
        const double change = std::abs(clock->error - others.clock_error);
        if (change > harmless_clock_error)
            clock_errors = {clock->error};
        is_sure = change > std::max(sure_clock_error, sure_slip / double(clock->symbols));
        // A lag hides the gain, so there it is enough that it does no harm.
        if (is_sure && !seen_gap)
            least_db = failure->snr_db - least_gain_db;
    } else if (failure->symbols < short_frame_symbols) {
        for (int step = -clock_steps; step <= clock_steps; ++step)
            clock_errors.push_back(step * clock_step);
    }

    std::optional<corrections> best;
    for (const double error : clock_errors) {
        measured.clock_error = error;
        if (error == others.clock_error && measured.tuner_gap == others.tuner_gap)
            continue;
        const trial tried = trials.try_out(measured, input, failure->start, true);
        if (is_sure && tried.has_passed && !failure->is_last)
            return measured;
        if (tried.snr_db && *tried.snr_db > least_db) {
            best = measured;
            least_db = *tried.snr_db;
        }
    }
    return best;
}

} // namespace gr::pmod3d
