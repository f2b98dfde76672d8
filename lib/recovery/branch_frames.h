// The frames that each branch shows alone, and what they say of swapped I and Q and of how far
// the branches are apart.
#pragma once

#include "sync/frame_detection.h"

namespace gr::pmod3d {

/// Branches that are this many samples apart are left to the equaliser.
inline constexpr double harmless_delay = 1.5;

/// In radians a symbol. Two weak headers may seem this far apart, and each frame can undo as much.
inline constexpr double harmless_tuner_gap = 0.008;

/// Of V's carrier over H's in one frame, once I and Q are as they were sent.
double tuner_gap_between(const detection& h, const detection& v);

class branch_frames {
public:
    /// The first `most` of each branch.
    branch_frames(const sample_window& window, size_t most);

    const std::vector<detection>& in(int branch) const { return d_frames[branch]; }
    bool is_empty() const { return d_frames[0].empty() && d_frames[1].empty(); }

    /// For each branch, whether its latest frame has I and Q swapped, or `assumed` if it has none.
    std::array<bool, branches> swapped(std::array<bool, branches> assumed) const;
    /// Of V behind H, in a frame that shows in both within `reach` samples of this delay.
    std::optional<double> delay_near(int64_t delay, double reach) const;
    /// The mean in all such frames.
    std::optional<double> tuner_gap(int64_t delay, double reach) const;

private:
    /// As H and V show them.
    std::vector<std::pair<detection, detection>> pairs(int64_t delay, double reach) const;

    std::array<std::vector<detection>, branches> d_frames;
};

} // namespace gr::pmod3d
