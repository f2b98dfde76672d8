// The one model of what lies between two radios. Its stages are, in order:
//
//     amplifiers, antennas (XPD, PDL), turning and mixing, fading, paths, oscillators,
//     front end (noise, DC, gain), IQ imbalance and converter
//
// The output depends on the input and the seed, but not on how the stream is cut.
#pragma once

#include "channel/fading.h"
#include "channel/oscillator.h"
#include "channel/paths.h"

#include <optional>

namespace gr::pmod3d {

class channel_model {
public:
    explicit channel_model(const radio_settings& settings, common_fading_maker make_fading = {});

    /// Changes any of the settings under a running stream, with no jump in phase or angle that they
    /// do not ask for. Throws std::invalid_argument, and then changes nothing.
    void configure(const radio_settings& settings);
    const radio_settings& settings() const { return d_settings; }

    void push(dual_view samples, size_t count);
    /// Lets out what the delays hold back.
    void flush();
    /// Drops the samples under way. Noise, fading and phase go on from where they are.
    void clear();

    size_t available() const;
    /// At most available() samples.
    void pull(size_t count, cfloat* h, cfloat* v);

    /// Where an input sample lies in the output, both counted from the last clear().
    double output_time(double input_time) const;

private:
    /// The stages that are a matrix and noise.
    struct flat_stages {
        symbol_channel antennas, mixing, front_end;

        /// `turned` is added to the rotation.
        flat_stages(const radio_settings& settings, double turned);
    };

    void configure_oscillators();
    void configure_paths();
    void add_dc(int branch, cfloat* samples, size_t count) const;

    radio_settings d_settings;
    /// What keeps the angle whole across changes of the rotation's rate.
    double d_turned = 0;
    flat_stages d_flat;
    fading d_fading;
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
