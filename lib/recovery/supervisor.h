// The receiver's control logic. It makes three decisions:
//
// - when to run an "examination", which searches the recent samples for impairments;
// - which frames are "settled", which means final;
// - how far to go back in a "rewind", which reprocesses earlier samples with new corrections.
//
// The supervisor sees only the decoder's verdict on each frame, and never a sample. Symptoms
// in a verdict, such as a fall in SNR, decide only when it asks for an examination. It estimates no
// impairment itself: it requests a rewind if and only if an examination returns new corrections.
//
// examination.h defines these terms further, and docs/receiver.md has the state diagram. Positions
// are indices into the front end's output, which has two samples per symbol.
#pragma once

#include "recovery/examination.h"
#include "recovery/schedule.h"

#include <functional>

namespace gr::pmod3d {

/// The state of the link. A frame is "good" if it passes, unless it is "in doubt": one
/// eigenmode of its 2x2 channel is over 10 dB weaker than the other, and an inter-channel delay is
/// not yet ruled out.
///
/// - searching: There has been no frame since the start, or since a rewind before any frame passed.
/// - locked: The latest frame was good.
/// - degraded: The latest frame was not good, or a rewind has just taken place.
/// - lost: There has been no frame for time_limits::shortest_interval.
enum class link_state : uint8_t { searching, locked, degraded, lost };

struct rewind_request {
    /// The corrections to apply from now on.
    corrections wanted;
    /// The frames that start before `settled` are kept. Later frames are withdrawn, to be found and
    /// decoded again. The frame search restarts at `resume_from`, which is later than `settled` if
    /// the new corrections add delay to a channel.
    int64_t settled, resume_from;
    /// The end of the samples that were examined to reach this request.
    int64_t until;
};

class supervisor {
public:
    /// A function that carries out an examination, and returns new corrections if it finds any.
    using examiner = std::function<std::optional<finding>(const examination&)>;

    supervisor(const time_limits& limits, examiner examine);

    /// Reports a decoded frame, before the frame is accepted as output. `behind` is the sample at
    /// which the search for the next frame would begin.
    std::optional<rewind_request> on_frame(const seen_frame& frame, int64_t behind);
    /// Reports a frame that a live receiver had no time to decode. `behind` is as for on_frame().
    void on_skipped(const frame_place& place, int64_t behind);
    /// Reports that the stream has reached sample `now`. Call it at fixed positions in the stream.
    /// `awaits_frame` is true if a header has been read and the rest of its frame is still
    /// arriving.
    std::optional<rewind_request> on_chunk(int64_t now, bool awaits_frame);
    /// Reports that the stream may end at sample `now`. If that causes a rewind, call it again
    /// afterwards.
    std::optional<rewind_request> on_end(int64_t now);
    /// Settles the frames that start before `position`, so that no later rewind goes back over
    /// them.
    void settle(int64_t position);

    /// Returns the position before which all frames are settled.
    int64_t settled() const { return d_asked.unexplained_from; }
    link_state state() const { return d_state; }
    /// Returns whether any frame of the stream has passed.
    bool has_heard_link() const { return d_asked.heard_until.has_value(); }

private:
    std::optional<cause> cause_to_examine(const seen_frame& frame) const;
    /// Returns whether `frame` is in doubt, as defined at link_state.
    bool is_in_doubt(const seen_frame& frame) const;
    /// Updates the state for a frame that is kept, and settles the frame if it is good.
    void note(const seen_frame& frame, int64_t behind);
    std::optional<rewind_request> examine(int64_t now, cause why);
    rewind_request go_back(const finding& found, int64_t now);

    time_limits d_limits;
    examiner d_examine;
    schedule d_schedule;
    link_state d_state = link_state::searching;
    /// The request for the next examination, which is kept up to date as frames arrive.
    examination d_asked;
    /// The latest frame that is not settled. Unlike d_asked.suspect, it is kept after an
    /// examination.
    std::optional<seen_frame> d_unsettled;
    int64_t d_last_frame_end = 0;
    /// The number of frames since the start of the stream or since the last rewind.
    int64_t d_frames = 0;
    /// The highest recent frame_verdict::information_db, against which a fall in quality is
    /// detected.
    double d_usual_information_db = 0;
    /// The start of the first frame in the current run of frames with one weak eigenmode.
    std::optional<int64_t> d_one_sided_since;
    /// The corrections with which the last settled frame was received. If new corrections delay a
    /// channel by more than these did, the settled frames appear later in the stream. The search
    /// then resumes later by that difference, so that it does not find them twice. This is empty if
    /// that frame had one weak eigenmode. The frame may then have been found in one channel alone,
    /// so it does not show that these corrections aligned the channels, and the search resumes
    /// directly behind it.
    std::optional<corrections> d_aligned_by;
    corrections d_in_use;
};

} // namespace gr::pmod3d
