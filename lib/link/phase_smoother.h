// The carrier's phase through a frame: a Kalman filter on phase and frequency, and its smoother.
#pragma once

#include <vector>

namespace gr::pmod3d {

struct phase_sample {
    double time; ///< symbols
    double phase;
    double variance;
};

class phase_filter {
public:
    /// The phase noise, in rad^2 a symbol, of a linewidth of 1e-5 of the symbol rate.
    static constexpr double usual_walk = 6.3e-5;

    explicit phase_filter(double walk = usual_walk) : d_walk(walk) {}

    /// Moves on to `time`, and returns the phase expected there.
    double predict(double time);
    /// Returns the variance that the filter expected of this sample's surprise.
    double update(double phase, double variance);

private:
    friend void smooth_phases(std::vector<phase_sample>& samples);

    double d_walk;
    double d_time = 0, d_phase = 0, d_frequency = 0;
    /// The covariance of the phase and the frequency.
    double d_pp = 1, d_pf = 0, d_ff = 4e-6;
};

/// Replaces each unwrapped phase by its estimate from all the samples, under whichever of a
/// quiet, a usual and a poor oscillator explains them best.
void smooth_phases(std::vector<phase_sample>& samples);

} // namespace gr::pmod3d
