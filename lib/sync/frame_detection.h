// Finds frames in one branch alone, which shows when that branch has them and whether its I and Q
// are swapped. The header's code is strong enough for that from an Es/N0 of about 3 dB.
#pragma once

#include "sync/acquisition.h"

namespace gr::pmod3d {

struct detection {
    /// The frequency is as the branch shows it, whether it is swapped or not.
    frame_lock lock;
    bool is_swapped;
    /// The first of its header.
    uint32_t word;
};

/// The first `most` in the window, in order.
std::vector<detection> detect_frames(const sample_window& window, int branch, size_t most);

} // namespace gr::pmod3d
