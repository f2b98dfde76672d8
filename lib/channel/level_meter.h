// Measures the power of a channel's input, and checks it against the level to which the SNR refers.
#pragma once

#include "dsp/dual_samples.h"

#include <cmath>

namespace gr::pmod3d {

/// The meter works on windows of 128 symbols. The windows are counted from the first sample, so the
/// result does not depend on how the stream is split into calls. Powers are per sample, summed over
/// H and V.
class level_meter {
public:
    /// Throws std::invalid_argument once a window is over 6 dB above `signal_power`, because the
    /// SNR would then be much higher than requested. A single strong pulse does not trigger this.
    /// Samples that are not finite count as silence.
    void add(dual_view samples, size_t count, double samples_per_symbol,
             double signal_power = INFINITY);

    /// Returns the mean power. Each window is weighted by its energy, so gaps between bursts do not
    /// lower the result.
    double power() const;
    /// The number of complete windows that were not silent.
    size_t active_windows() const { return d_active_windows; }

    static size_t window_samples(double samples_per_symbol);

private:
    /// The energy and the number of samples so far in the current window.
    double d_energy = 0;
    size_t d_samples = 0;
    /// Sums over the complete windows: of each one's energy, and of its energy times its power.
    double d_total_energy = 0, d_weighted_power = 0;
    size_t d_active_windows = 0;
};

/// Returns `signal_power`, or throws std::invalid_argument if it is not from 1e-20 to 1e20.
double checked_signal_power(double signal_power);

} // namespace gr::pmod3d
