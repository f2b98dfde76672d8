// The frames that each branch shows alone, and how far apart they show the branches to be.
#pragma once

#include "dsp/spur_search.h"
#include "input/input_rate.h"
#include "sync/frame_detection.h"

namespace gr::pmod3d {

/// Branches that are this many samples apart are left to the equaliser.
inline constexpr double harmless_delay = 0.75;
/// In radians per symbol. Two weak headers may seem this far apart, and each frame follows as much.
inline constexpr double harmless_tuner_gap = 0.008;

class branch_frames {
public:
    /// In samples. Two headers within this of each other are taken for those of one frame.
    static constexpr int64_t pairing_reach = 32;

    /// The first `most` of each branch.
    branch_frames(const sample_window& window, size_t most);

    const std::vector<detection>& in(int branch) const { return d_frames[branch]; }
    bool is_empty() const { return d_frames[0].empty() && d_frames[1].empty(); }
    /// Whether the other branch has a header at the same place.
    bool has_partner(const detection& frame, int branch) const;

    /// The means, of V's start behind H's and of V's carrier over H's, in the frames that both
    /// show.
    std::optional<double> delay() const { return mean_difference(&frame_lock::start); }
    std::optional<double> tuner_gap() const { return mean_difference(&frame_lock::frequency); }

private:
    std::optional<double> mean_difference(double frame_lock::*part) const;

    std::array<std::vector<detection>, branches> d_frames;
};

struct sighting {
    detection frame;
    /// Those that had to be cancelled for it.
    std::vector<spur> spurs;
};

/// The first frame in one branch of the input at this offset, even behind strong spurs.
std::optional<sighting> detect_at(const sample_window& input, const input_rate& rate, double offset,
                                  int branch);

} // namespace gr::pmod3d
