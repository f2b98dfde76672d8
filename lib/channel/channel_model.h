// The model of everything between two radios, which all simulations share. Its stages are, in
// order:
//
//     amplifiers, polarization rotation, antennas (XPD, PDL), fading, trace, mixing, paths,
//     oscillators, front end (noise, DC, gain), IQ imbalance and converter
//
// The output depends on the input and the seed, but not on how the stream is split into calls.
#pragma once

#include "channel/land_mobile.h"
#include "channel/level_meter.h"
#include "channel/oscillator.h"
#include "channel/paths.h"
#include "channel/power_probe.h"

#include <optional>

namespace gr::pmod3d {

class channel_model {
public:
    explicit channel_model(const radio_settings& settings);

    /// Changes the settings of a running stream. The carrier phase and the polarization angle stay
    /// continuous, unless the settings ask for a jump. A bad value throws std::invalid_argument,
    /// and nothing is then changed.
    void configure(radio_settings settings);
    const radio_settings& settings() const { return d_settings; }

    /// If any setting refers to the sender's level, push() and flush() throw std::invalid_argument
    /// for input far above that level.
    void push(dual_view samples, size_t count);
    /// Releases the samples that the delays hold back.
    void flush();
    /// Drops the samples in flight. Noise, fading and phase continue from their current state.
    void clear();

    size_t available() const;
    /// `count` must not exceed available().
    void pull(size_t count, cfloat* h, cfloat* v);

    /// Returns how far the input so far was above the sender's level, in dB. The input is measured
    /// only while a setting refers to that level.
    double input_excess_db() const;

    /// Converts a time in input samples to the time in output samples at which it arrives. Both
    /// count from the last clear().
    double output_time(double input_time) const;

private:
    /// The frequency-flat stages, which each apply a matrix and may add noise.
    struct flat_stages {
        symbol_channel antennas, mixing, front_end;

        /// `extra_rotation` is added to the polarization rotation, in radians.
        flat_stages(const radio_settings& settings, double extra_rotation);
    };

    void configure_fading(const radio_settings& settings);
    void configure_oscillators();
    void configure_paths();
    void release_probed();
    void send(dual_view samples, size_t count);
    void add_dc(int branch, cfloat* samples, size_t count) const;

    radio_settings d_settings;
    /// An offset in radians that keeps the polarization angle continuous when the rotation rate
    /// changes.
    double d_extra_rotation = 0;
    flat_stages d_flat;
    power_probe d_probe;
    std::optional<double> d_measured_power;
    level_meter d_level;
    std::optional<land_mobile> d_fading;
    std::optional<paths> d_paths;
    oscillator d_common_oscillator;
    std::array<oscillator, branches> d_branch_oscillators;

    uint64_t d_pushed = 0, d_pulled = 0;
    /// The value of d_pulled at the last clear().
    uint64_t d_stream_start = 0;
    /// The output of the stages before the paths. If there are no paths, it waits here for pull().
    dual_samples d_waiting;
};

/// Passes a whole recording through a copy of `channel`, and returns all of the output.
dual_samples pass_through(channel_model channel, dual_view samples, size_t count);

} // namespace gr::pmod3d
