#pragma once

#include <array>
#include <vector>

namespace gr::pmod3d {

/// The impairments that a receiver has found in its input, and corrects. In each array, channel 0
/// is H and channel 1 is V.
struct input_corrections {
    struct tone {
        int channel;
        /// The spur's frequency relative to the centre of the input's band, so DC is at 0.
        double frequency_hz;
        /// The spur's power relative to everything else that the channel holds near the signal.
        double level_db;
    };

    /// The frequency that the receiver is tuned to in each channel, relative to the band's centre.
    std::array<double, 2> offset_hz{};
    std::array<bool, 2> iq_swapped{};
    /// The inter-channel delay of V behind H in the input, in input samples.
    double lag_samples = 0;
    /// The delay of V behind H at the sender, in symbols.
    double sender_skew = 0;
    std::vector<tone> tones;
    /// The sample clock's error, or 0 if tracking within each frame is enough.
    double clock_ppm = 0;
    /// The frequency of V's carrier minus that of H's, or 0 if tracking within each frame is
    /// enough.
    double tuner_gap_hz = 0;
    /// The fraction of the samples that impulsive noise hit when it was found. Such samples are
    /// blanked.
    double pulse_share = 0;
    /// The roll-off that the frames seem to have, or 0 if it matches the receiver's. A mismatch is
    /// only reported, not corrected.
    double sender_roll_off = 0;
    /// Each channel's IQ imbalance, which has turned Q into gain (Q cos(phase) - I sin(phase)). The
    /// phase is in radians.
    std::array<double, 2> iq_gain_db{}, iq_phase{};
};

} // namespace gr::pmod3d
