// Finds a long delay between the branches, as two files have that were not begun together. Each
// pair of a frame in H and one in V with the same header suggests a delay, which counts if a frame
// passes with it.
#pragma once

#include "recovery/trial_decoder.h"

namespace gr::pmod3d {

struct delay_estimate {
    /// Of V behind H, in samples.
    int64_t delay;
    /// Of the frame that passed, in the late branch.
    int64_t start;
    /// The one that it passed with.
    double tuner_gap;
};

struct delay_limits {
    /// In samples.
    int64_t longest;
    /// How many of the early branch's first frames are looked for in the other.
    size_t anchors;
};

/// `window` is free of spurs, and otherwise as it came. `current` gives the delay that has failed,
/// and where I and Q are swapped.
std::optional<delay_estimate> estimate_delay(const sample_window& window,
                                             const corrections& current, const delay_limits& limits,
                                             trial_decoder& trials);

} // namespace gr::pmod3d
