// The settings of the channel model, in the units that users give. docs/channel.md describes the
// model, and docs/reference.md each setting.
#pragma once

#include "channel/channel_trace.h"
#include "dsp/pulse.h"
#include "kernels/algebra.h"

#include <cmath>
#include <cstdint>
#include <optional>

namespace gr::pmod3d {

enum class amplifier_kind : uint8_t { linear, rapp, saleh };

/// The settings are grouped by stage, from the sender to the receiver. Times are in symbols and
/// angles in radians, unless a name gives another unit.
struct radio_settings {
    double symbol_rate = 500e3, sample_rate = 1e6;

    /// The sender's mean power per sample, summed over H and V. The back-off, the noise and the DC
    /// are relative to it. If `measures_power` is set, the value is measured on the start of the
    /// input.
    double signal_power = transmit_gain * transmit_gain;
    bool measures_power = false;

    amplifier_kind amplifier = amplifier_kind::linear;
    /// The input back-off: the amplifier's saturating input power over the sender's mean power on
    /// one branch.
    double backoff_db = 0;
    double smoothness = 2;

    double xpd_db = INFINITY, pdl_db = 0;
    double rotation = 0, rotation_rate = 0, faraday_rad_per_s = 0;

    double rician_k_db = INFINITY, doppler_hz = 0;
    /// If this is not set, H and V share one scattering gain.
    std::optional<double> scatter_xpd_db;
    double scatter_correlation = 0;
    double shadowing_db = 0, shadowing_seconds = 1;
    double blocked_share = 0, blocked_seconds = 1, blocked_loss_db = 0, blocked_shadowing_db = 0;
    uint32_t fading_seed = 0;
    std::optional<channel_trace> trace;

    matrix2 mixing = identity_matrix;

    double delay = 0;
    double skew = 0; ///< the delay of V relative to H
    cdouble echo = 0;
    double echo_delay = 1;
    double clock_ppm = 0;

    double cfo_hz = 0, drift_hz_per_s = 0, linewidth_hz = 0;
    /// A satellite pass, which a carrier of 0 turns off. See satellite_pass for the other settings.
    double pass_carrier_hz = 0, pass_height_km = 0, pass_elevation = 0;
    std::optional<double> pass_start;
    /// The carrier offset of V relative to H, and the linewidth of each branch's independent phase
    /// noise.
    double branch_cfo_hz = 0, branch_linewidth_hz = 0;

    double snr_db = INFINITY;
    jones_vector dc{};
    double gain_db = 0;

    double iq_gain_db = 0, iq_phase = 0;
    double full_scale = INFINITY;
    int adc_bits = 0; ///< 0 means no quantisation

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
    /// Whether any setting in Hz or seconds is in use. All other settings depend only on the ratio
    /// of the two rates.
    bool depends_on_time() const {
        return doppler_hz != 0 || has_shadowing() || trace || faraday_rad_per_s != 0 ||
               cfo_hz != 0 || drift_hz_per_s != 0 || linewidth_hz != 0 || pass_carrier_hz != 0 ||
               branch_cfo_hz != 0 || branch_linewidth_hz != 0;
    }
};

inline double amplitude_of(double decibels) { return std::pow(10, decibels / 20); }

} // namespace gr::pmod3d
