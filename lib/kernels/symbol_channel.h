// The memoryless channel y = H R(angle) x + w, where R is a polarization rotation and w is white
// Gaussian noise.
#pragma once

#include "kernels/algebra.h"

#include <cstdint>
#include <vector>

namespace gr::pmod3d {

/// Returns a new random seed on each call, for users who give none.
uint64_t fresh_seed();

/// Sample n of the output depends only on the settings, the seed, n and sample n of the input.
class symbol_channel {
public:
    /// The polarization angle at sample n is rotation + rotation_rate n, in radians.
    symbol_channel(const matrix2& channel, double snr_db, uint64_t seed, double rotation = 0,
                   double rotation_rate = 0);

    /// `first` is the index of the first sample. The outputs may be the inputs.
    void apply(uint64_t first, const cfloat* in_h, const cfloat* in_v, size_t count, cfloat* out_h,
               cfloat* out_v) const;

    bool adds_noise() const { return d_base.noise_deviation > 0; }

    /// The parameters of one run of samples, in the form that the SIMD loop uses.
    struct segment {
        std::array<cfloat, 4> matrix;
        float noise_deviation;
        uint64_t seed, first;
        /// exp(j angle) at sample i is anchor * rotations[i]. If `rotations` is null, the
        /// polarization is not rotated.
        cfloat anchor;
        const cfloat* rotations;
    };

private:
    segment d_base;
    double d_rotation, d_rotation_rate;
    std::vector<cfloat> d_rotations;
};

} // namespace gr::pmod3d
