// The request for an examination, and its result. These terms are used throughout lib/recovery:
//
// - An "examination" is one search of the recent samples for impairments. The supervisor decides
//   when one takes place, and the examiner carries it out.
// - "Corrections" are the settings that compensate impairments (input/corrections.h). The front end
//   applies most of them. The clock error, the drift and the sender's skew are applied to each
//   frame after it.
// - A "finding" is the result of an examination that ends with corrections other than those in use.
// - A "rewind" follows each finding. The receiver goes back, processes earlier samples again with
//   the new corrections, and finds and decodes their frames again.
// - A frame is "settled" once no rewind can go back over it. A good frame (normally, one that
//   passes its CRC) settles itself and all earlier frames.
// - A "verdict" is the decoder's summary of a frame: whether it passed, its SNR, and what its known
//   symbols show of the channel (frame_verdict in modem/found_frame.h).
// - A frame "passes" if its CRC is correct. A framer's frames have no CRC, and pass if their pilots
//   show both eigenmodes of the channel at an SNR above -6 dB throughout. Every other frame
//   "fails".
//
// Positions are indices into the front end's output, which has two samples per symbol.
#pragma once

#include "modem/found_frame.h"

#include <deque>
#include <optional>

namespace gr::pmod3d {

/// A decoded frame: its position and format, and the decoder's verdict on it.
struct seen_frame {
    frame_place place;
    frame_verdict verdict;

    int64_t start() const { return int64_t(place.lock.start); }
};

/// The supervisor's request for one examination.
struct examination {
    /// The samples before unexplained_from are settled, normally because good frames account for
    /// them. The samples before unseen_from have already been examined. The examination ignores the
    /// samples from `until` on, even if they have arrived.
    int64_t unexplained_from = 0, unseen_from = 0, until = 0;
    /// The "suspect" is the frame on which the estimators measure: the latest frame since the
    /// previous examination. It is empty if there is no such frame, or if that frame is settled.
    std::optional<seen_frame> suspect{};
    /// The start of each frame that is not settled, in stream order.
    std::deque<int64_t> unsettled{};
    /// The start of the latest frame since the last rewind, whether it is settled or not.
    std::optional<int64_t> last_frame{};
    /// The end of the last frame that passed. It is empty until the link has been "heard", which
    /// means that a frame has passed.
    std::optional<int64_t> heard_until{};
    /// True if the estimators should also run their expensive searches, which the schedule rations.
    bool is_thorough = false;
    /// True if the stream may end here, so the estimators should not wait for more samples.
    bool is_last = false;
};

struct finding {
    /// The new corrections.
    corrections wanted;
    /// The first sample that can be recomputed with the new corrections, given how much input is
    /// still stored.
    int64_t earliest;
    /// Set if the impairment began among the unsettled frames. The frames before this sample decode
    /// better with the old corrections, so the rewind leaves them alone.
    std::optional<int64_t> onset;
    /// True if the new corrections decoded better than the old ones. If false, they were measured
    /// beyond doubt (proposal::is_sure) and decoded no worse.
    bool has_gained;
};

} // namespace gr::pmod3d
