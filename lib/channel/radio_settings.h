// All that lies between two radios, in users' units. docs/link.md describes each setting.
#pragma once

#include "dsp/pulse.h"
#include "kernels/algebra.h"

#include <cmath>
#include <cstdint>

namespace gr::pmod3d {

/// In the order in which they act. Times are in symbols, and angles in radians.
struct radio_settings {
    double symbol_rate = 500e3, sample_rate = 1e6;

    double xpd_db = INFINITY, pdl_db = 0;
    double rotation = 0, rotation_rate = 0;
    matrix2 mixing = identity_matrix;

    double delay = 0;
    double skew = 0; ///< of V behind H
    cdouble echo = 0;
    double echo_delay = 1;
    double clock_ppm = 0;

    double cfo_hz = 0, drift_hz_per_s = 0, linewidth_hz = 0;

    /// The noise and the DC refer to the level at which the transmitter sends.
    double snr_db = INFINITY;
    jones_vector dc{};
    double gain_db = 0;

    uint64_t seed = 0;

    double samples_per_symbol() const {
        return pmod3d::samples_per_symbol(symbol_rate, sample_rate);
    }
};

} // namespace gr::pmod3d
