// The one model of what lies between two radios. Its stages are, in order:
//
//     amplifiers, rotation, antennas (XPD, PDL), fading, trace, mixing, paths, oscillators,
//     front end (noise, DC, gain), IQ imbalance and converter
//
// The output depends on the input and the seed, but not on how the stream is cut.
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

    /// Changes any of the settings under a running stream, with no jump in phase or angle that they
    /// do not ask for. Throws std::invalid_argument, and then changes nothing.
    void configure(radio_settings settings);
    const radio_settings& settings() const { return d_settings; }

    /// Where the level matters, these two throw std::invalid_argument for input far above it.
    void push(dual_view samples, size_t count);
    /// Lets out what the delays hold back.
    void flush();
    /// Drops the samples under way. Noise, fading and phase go on from where they are.
    void clear();

    size_t available() const;
    /// At most available() samples.
    void pull(size_t count, cfloat* h, cfloat* v);

    /// How far the input so far was above the sender's level. It is known where that level matters.
    double input_excess_db() const;

    /// Where an input sample lies in the output, both counted from the last clear().
    double output_time(double input_time) const;

private:
    /// The stages that are a matrix and noise.
    struct flat_stages {
        symbol_channel antennas, mixing, front_end;

        /// `turned` is added to the rotation.
        flat_stages(const radio_settings& settings, double extra_rotation);
    };

    void configure_fading(const radio_settings& settings);
    void configure_oscillators();
    void configure_paths();
    void release_probed();
    void send(dual_view samples, size_t count);
    void add_dc(int branch, cfloat* samples, size_t count) const;

    radio_settings d_settings;
    /// What keeps the angle whole across changes of the rotation's rate.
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
    /// d_pulled at the last clear().
    uint64_t d_stream_start = 0;
    /// What has passed the stages before the paths. It waits here if there are no paths.
    dual_samples d_waiting;
};

/// A whole recording through a channel of its own.
dual_samples pass_through(channel_model channel, dual_view samples, size_t count);

} // namespace gr::pmod3d
