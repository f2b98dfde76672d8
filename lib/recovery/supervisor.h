// Decides when the input is examined, which frames are settled, and how far the receiver goes back.
//
// It sees only what became of frames, and never a sample. It knows nothing of the faults either:
// the receiver goes back if and only if an examination gives other corrections.
//
// docs/receiver.md has the states and their diagram. Positions count samples at two per symbol.
#pragma once

#include "recovery/examination.h"
#include "recovery/schedule.h"

#include <functional>

namespace gr::pmod3d {

enum class link_state : uint8_t { searching, locked, degraded, lost };

struct rewind_request {
    corrections wanted;
    /// The frames that start before `settled` stand, and the others are withdrawn. The search for
    /// frames goes on from `resume_from`, which is later if the new corrections delay the stream.
    int64_t settled, resume_from;
    /// The end of the samples that the request rests on.
    int64_t until;
};

class supervisor {
public:
    using examiner = std::function<std::optional<finding>(const examination&)>;

    supervisor(const time_limits& limits, examiner examine);

    /// Before the frame counts. The search for the next one would begin at `behind`.
    std::optional<rewind_request> on_frame(const seen_frame& frame, int64_t behind);
    /// For a frame that there was no time to decode.
    void on_skipped(const frame_place& place, int64_t behind);
    /// At fixed places in the stream. `awaits_frame` if a header is read and its frame is to come.
    std::optional<rewind_request> on_chunk(int64_t now, bool awaits_frame);
    /// No more samples may come. Call it again after each rewind.
    std::optional<rewind_request> on_end(int64_t now);
    /// The frames before this sample will not come again, whatever is found.
    void settle(int64_t position);

    int64_t settled() const { return d_asked.unexplained_from; }
    link_state state() const { return d_state; }
    bool has_heard_link() const { return d_asked.heard_until.has_value(); }

private:
    std::optional<cause> cause_to_examine(const seen_frame& frame) const;
    bool is_in_doubt(const seen_frame& frame) const;
    void note(const seen_frame& frame, int64_t behind);
    std::optional<rewind_request> examine(int64_t now, cause why);
    rewind_request go_back(const finding& found, int64_t now);

    time_limits d_limits;
    examiner d_examine;
    schedule d_schedule;
    link_state d_state = link_state::searching;
    /// What the next examination will be told.
    examination d_asked;
    /// The latest frame that is not settled, though it may have been examined.
    std::optional<seen_frame> d_unsettled;
    int64_t d_last_frame_end = 0;
    /// Since the start, or since the last rewind.
    int64_t d_frames = 0;
    /// The most that frames have lately shown.
    double d_usual_information_db = 0;
    std::optional<int64_t> d_one_sided_since;
    /// The delays in use, if the last settled frame came in both polarizations with them.
    std::optional<corrections> d_aligned_by;
    corrections d_in_use;
};

} // namespace gr::pmod3d
