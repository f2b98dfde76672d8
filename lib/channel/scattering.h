// Four independent Rayleigh gains of unit power, with the Doppler spectrum of Clarke and Jakes.
#pragma once

#include "kernels/algebra.h"

#include <random>
#include <vector>

namespace gr::pmod3d {

/// A sum-of-sinusoids model. Each gain is a sum of waves that arrive from all directions with
/// random phases.
class scattering {
public:
    explicit scattering(std::mt19937_64& random);

    /// Advances time by `cycles` periods of the largest Doppler shift.
    void advance(double cycles);
    matrix2 gains() const;

private:
    static constexpr size_t waves_per_gain = 64;

    struct wave {
        double direction_cosine;
        cdouble value;
        /// The wave's phase rotation over an advance of d_cycles.
        cdouble rotation = 1;
    };

    std::vector<wave> d_waves;
    double d_cycles = 0;
};

} // namespace gr::pmod3d
