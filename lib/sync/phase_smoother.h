// Estimates the carrier phase over a frame, with a Kalman filter on phase and frequency and a
// Rauch-Tung-Striebel smoother. In the model, the phase advances by the frequency, and both also
// follow independent random walks.
//
// Times are in symbols, phases in radians, and frequencies in radians per symbol.
#pragma once

#include <vector>

namespace gr::pmod3d {

/// One noisy measurement of the unwrapped phase, with the variance of its error in radians squared.
struct phase_sample {
    double time; ///< symbols
    double phase;
    double variance;
};

/// The Kalman filter's state at one time, with its error covariance.
struct carrier_state {
    double time = 0;
    double phase = 0, frequency = 0;
    // The initial values are the uncertainty that remains after acquisition.
    double phase_variance = 1, covariance = 0, frequency_variance = 4e-6;
};

/// The process noise: the variances that the random walks add to the phase and to the frequency per
/// symbol.
struct phase_noise {
    double phase_walk, frequency_walk;
};

/// The default model. It has a linewidth of 1e-5 times the symbol rate, and allows for a frequency
/// drift of 1e-8 cycles per symbol squared.
inline constexpr phase_noise usual_oscillator{6.3e-5, 2e-11};

class phase_filter {
public:
    explicit phase_filter(phase_noise noise = usual_oscillator) : d_noise(noise) {}

    /// Advances the state to `time`, and returns the predicted phase.
    double predict(double time);
    /// Updates the state with a measured `phase` whose error has this `variance`. Returns the
    /// predicted variance of the innovation, which is the measured phase minus the predicted phase.
    double update(double phase, double variance);

    const carrier_state& state() const { return d_state; }

private:
    phase_noise d_noise;
    carrier_state d_state;
};

/// Replaces each sample's unwrapped phase by its smoothed estimate from all the samples. It uses
/// the most likely of four phase-noise models, which range from a very stable oscillator to a poor
/// one. Returns the approximate error variance of the smoothed phases, in radians squared.
double smooth_phases(std::vector<phase_sample>& samples);

} // namespace gr::pmod3d
