// The fading of a dual-polarized land mobile link:
//
//     H = sqrt(K / (K + 1)) shadow I + sqrt(1 / (K + 1)) scatter
//
// K is the Rician factor. The shadow is log-normal, with a mean and a spread for each of two Markov
// states, clear and blocked. The scatter is a matrix of Rayleigh gains, with its own XPD and a
// Kronecker correlation between its entries.
#pragma once

#include "channel/radio_settings.h"
#include "channel/scattering.h"

namespace gr::pmod3d {

class land_mobile {
public:
    /// The random processes start in their stationary distribution.
    land_mobile(const radio_settings& settings, uint64_t seed);

    /// Changes the settings. The random processes continue from their current state.
    void configure(const radio_settings& settings) { d_settings = settings; }

    matrix2 matrix() const;
    /// Fades the next samples, in place.
    void apply(cfloat* h, cfloat* v, size_t count);

private:
    matrix2 scatter() const;
    double shadow() const;
    void begin_span();
    void advance(double seconds);

    radio_settings d_settings;
    std::mt19937_64 d_random;
    std::normal_distribution<double> d_normal;
    std::uniform_real_distribution<double> d_uniform;

    scattering d_scattering;
    /// The Gaussian process behind the shadowing, in standard deviations.
    double d_shadow;
    bool d_is_blocked;

    /// H is computed at both ends of each span of samples, and interpolated linearly between them.
    matrix2 d_from{}, d_to;
    size_t d_span = 0, d_within_span = 0;
};

} // namespace gr::pmod3d
