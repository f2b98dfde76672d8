// The level of a channel's input, which must fit the level that its SNR refers to.
#pragma once

#include "dsp/dual_samples.h"

#include <cmath>

namespace gr::pmod3d {

/// It works on windows of 128 symbols. They are counted from the first sample, so what it finds
/// does not depend on how the stream is cut. Powers are those of H and V together, per sample.
class level_meter {
public:
    /// Throws std::invalid_argument once a window is over 6 dB above `signal_power`, as the SNR
    /// would then be much better than the one that was asked for. A lone pulse is not enough, and
    /// samples that are not finite count as silence.
    void add(dual_view samples, size_t count, double samples_per_symbol,
             double signal_power = INFINITY);

    /// Each window counts by its energy, so the gaps between bursts do not lower it.
    double power() const;
    /// How many whole windows were not silent.
    size_t active_windows() const { return d_active_windows; }

    static size_t window_samples(double samples_per_symbol);

private:
    /// The window under way.
    double d_energy = 0;
    size_t d_samples = 0;
    /// Sums over the whole windows: of their energy, and of that times their power.
    double d_total_energy = 0, d_weighted_power = 0;
    size_t d_active_windows = 0;
};

/// Returns it, or throws std::invalid_argument.
double checked_signal_power(double signal_power);

} // namespace gr::pmod3d
