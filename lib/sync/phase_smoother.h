// The carrier's phase through a frame: a Kalman filter on phase and frequency, and its smoother.
#pragma once

#include <vector>

namespace gr::pmod3d {

struct phase_sample {
    double time; ///< symbols
    double phase;
    double variance;
};

/// What is known of the carrier at one time, in radians and symbols.
struct carrier_state {
    double time = 0;
    double phase = 0, frequency = 0;
    // At first these are what acquisition leaves.
    double phase_variance = 1, covariance = 0, frequency_variance = 4e-6;
};

/// The variance that each symbol adds to the phase, and to the frequency.
struct phase_noise {
    double phase_walk, frequency_walk;
};

/// A linewidth of 1e-5 of the symbol rate, and room for a drift of 1e-8 cycles/symbol^2.
inline constexpr phase_noise usual_oscillator{6.3e-5, 2e-11};

class phase_filter {
public:
    explicit phase_filter(phase_noise noise = usual_oscillator) : d_noise(noise) {}

    /// Moves on to `time`, and returns the phase expected there.
    double predict(double time);
    /// Returns the variance that the filter expected of this sample's surprise.
    double update(double phase, double variance);

    const carrier_state& state() const { return d_state; }

private:
    phase_noise d_noise;
    carrier_state d_state;
};

/// Replaces each unwrapped phase by its estimate from all the samples, under whichever of a
/// steady, a quiet, a usual and a poor oscillator explains them best.
/// Returns about the variance of the estimates.
double smooth_phases(std::vector<phase_sample>& samples);

} // namespace gr::pmod3d
