#pragma once

#include <array>
#include <vector>

namespace gr::pmod3d {

/// What a receiver has found wrong with its input, and undoes. Channel 0 is H, and 1 is V.
struct input_corrections {
    struct tone {
        int channel;
        /// From the middle of the input's band, so DC is at 0.
        double frequency_hz;
        /// Over all else that the channel holds near the signal.
        double level_db;
    };

    /// Where in each channel's band the receiver listens.
    std::array<double, 2> offset_hz{};
    std::array<bool, 2> iq_swapped{};
    /// Of V behind H in the input, in its samples.
    double lag_samples = 0;
    /// Of V behind H at the sender, in symbols.
    double sender_skew = 0;
    std::vector<tone> tones;
    /// A sample clock that is too far off to be followed within each frame.
    double clock_ppm = 0;
    /// Likewise, V's carrier over H's.
    double tuner_gap_hz = 0;
    /// The share of the samples that pulses took when they were found. They are blanked.
    double pulse_share = 0;
    /// The roll-off that the frames seem to have, if it is not the receiver's. It is not undone.
    double sender_roll_off = 0;
    /// Each channel's IQ imbalance: Q has become gain (Q cos(phase) - I sin(phase)).
    std::array<double, 2> iq_gain_db{}, iq_phase{};
};

} // namespace gr::pmod3d
