// Detects frames in each branch separately, and measures the delay and the frequency difference
// between the branches from the frames that both show.
//
// A "branch" is one of the two receive channels: 0 is H and 1 is V. Samples are at two per symbol,
// except for the input of detect_at().
#pragma once

#include "dsp/spur_search.h"
#include "input/input_rate.h"
#include "sync/frame_detection.h"

namespace gr::pmod3d {

/// An inter-channel delay below this many samples needs no correction, because the equaliser
/// compensates it.
inline constexpr double harmless_delay = 0.75;
/// A frequency difference between the branches (a "tuner gap") below this many radians per symbol
/// is ignored when it is measured on headers, because the estimates from two weak headers can
/// differ this much by chance. Such a small gap is measured over a whole frame instead (see
/// sync/carrier_path.h): by the frame's decoder if it loses the carrier, and by drift_estimator.
inline constexpr double harmless_tuner_gap = 0.008;

class branch_frames {
public:
    /// A header in H and one in V belong to the same frame if their first words are equal and their
    /// starts are less than this many samples apart.
    static constexpr int64_t pairing_reach = 32;

    /// Detects up to `most` frames in each branch, from the start of `window`.
    branch_frames(const sample_window& window, size_t most);

    const std::vector<detection>& in(int branch) const { return d_frames[branch]; }
    bool is_empty() const { return d_frames[0].empty() && d_frames[1].empty(); }
    /// Returns whether `frame`, which was detected in `branch`, was also detected in the other
    /// branch.
    bool has_partner(const detection& frame, int branch) const;

    /// delay() is the mean delay of V behind H, in samples. tuner_gap() is the mean of V's carrier
    /// frequency minus H's, in radians per symbol. Both return nothing if no frame was detected in
    /// both branches.
    std::optional<double> delay() const { return mean_difference(&frame_lock::start); }
    std::optional<double> tuner_gap() const { return mean_difference(&frame_lock::frequency); }

private:
    std::optional<double> mean_difference(double frame_lock::*part) const;

    std::array<std::vector<detection>, branches> d_frames;
};

/// A frame that detect_at() has found.
struct sighting {
    detection frame;
    /// The spurs that were cancelled before the frame was detected.
    std::vector<spur> spurs;
};

/// Tunes one branch of `input` to `offset` (in cycles per input sample), resamples it to two
/// samples per symbol, and cancels its spurs. Returns the first frame in the result, if there is
/// one.
std::optional<sighting> detect_at(const sample_window& input, const input_rate& rate, double offset,
                                  int branch);

} // namespace gr::pmod3d
