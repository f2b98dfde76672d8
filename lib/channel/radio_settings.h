// All that lies between two radios, in users' units. docs/channel.md describes each setting.
#pragma once

#include "channel/channel_trace.h"
#include "dsp/pulse.h"
#include "kernels/algebra.h"

#include <cmath>
#include <cstdint>
#include <optional>

namespace gr::pmod3d {

enum class amplifier_kind : uint8_t { linear, rapp, saleh };

/// In the order in which they act. Times are in symbols, and angles in radians.
struct radio_settings {
    double symbol_rate = 500e3, sample_rate = 1e6;

    /// The sender's mean power per sample, on H and V together. The back-off, the noise and the DC
    /// refer to it. If it is to be measured, the start of the input gives its value.
    double signal_power = transmit_gain * transmit_gain;
    bool measures_power = false;

    amplifier_kind amplifier = amplifier_kind::linear;
    /// Of the input that saturates it, over the sender's mean power on a branch.
    double backoff_db = 0;
    double smoothness = 2;

    double xpd_db = INFINITY, pdl_db = 0;
    double rotation = 0, rotation_rate = 0, faraday_rad_per_s = 0;

    double rician_k_db = INFINITY, doppler_hz = 0;
    /// Without it, the scattering is common to H and V.
    std::optional<double> scatter_xpd_db;
    double scatter_correlation = 0;
    double shadowing_db = 0, shadowing_seconds = 1;
    double blocked_share = 0, blocked_seconds = 1, blocked_loss_db = 0, blocked_shadowing_db = 0;
    uint32_t fading_seed = 0;
    std::optional<channel_trace> trace;

    matrix2 mixing = identity_matrix;

    double delay = 0;
    double skew = 0; ///< of V behind H
    cdouble echo = 0;
    double echo_delay = 1;
    double clock_ppm = 0;

    double cfo_hz = 0, drift_hz_per_s = 0, linewidth_hz = 0;
    /// A satellite's pass, unless the carrier is 0. The others are as satellite_pass takes them.
    double pass_carrier_hz = 0, pass_height_km = 0, pass_elevation = 0;
    std::optional<double> pass_start;
    /// The first is of V above H. The second is of each branch alone.
    double branch_cfo_hz = 0, branch_linewidth_hz = 0;

    double snr_db = INFINITY;
    jones_vector dc{};
    double gain_db = 0;

    double iq_gain_db = 0, iq_phase = 0;
    double full_scale = INFINITY;
    int adc_bits = 0; ///< 0 does not round

    uint64_t seed = 0;

    double samples_per_symbol() const {
        return pmod3d::samples_per_symbol(symbol_rate, sample_rate);
    }
    bool has_scattering() const { return rician_k_db < INFINITY; }
    bool has_shadowing() const { return shadowing_db > 0 || blocked_share > 0; }
    /// The sender's r.m.s. level on each branch.
    double branch_level() const { return std::sqrt(signal_power / 2); }
    bool depends_on_level() const {
        return snr_db < INFINITY || dc != jones_vector{} || amplifier != amplifier_kind::linear;
    }
    /// Whether any setting in hertz or seconds is in use. The others need only the rates' ratio.
    bool depends_on_time() const {
        return doppler_hz != 0 || has_shadowing() || trace || faraday_rad_per_s != 0 ||
               cfo_hz != 0 || drift_hz_per_s != 0 || linewidth_hz != 0 || pass_carrier_hz != 0 ||
               branch_cfo_hz != 0 || branch_linewidth_hz != 0;
    }
};

inline double amplitude_of(double decibels) { return std::pow(10, decibels / 20); }

} // namespace gr::pmod3d
