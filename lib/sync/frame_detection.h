// Detects frames in a single branch (receive channel: 0 is H, 1 is V), without using the other.
// This shows when the frames arrive in that branch, and whether its I and Q are swapped. The
// header's code is strong enough to be read from one branch at an Es/N0 of about 3 dB or more.
#pragma once

#include "sync/acquisition.h"

namespace gr::pmod3d {

struct detection {
    /// The frame's start and carrier frequency. The frequency is that of the samples as they are,
    /// without conjugation, even if is_swapped is true.
    frame_lock lock;
    /// True if the header could be read only after conjugating the samples.
    bool is_swapped;
    /// The first word of the frame's header.
    uint32_t word;
};

/// Returns up to `most` frames from the start of `window`, in stream order. The window has two
/// samples per symbol.
std::vector<detection> detect_frames(const sample_window& window, int branch, size_t most);

} // namespace gr::pmod3d
