// When to estimate impairments, and how far back to go with a correction.
//
// Every answer is a function of the outcomes that it has been told, and of nothing else. A sound
// signal costs no estimate. The first failures get one at once, and estimates then come ever more
// rarely while they find nothing.
//
// A frame with no CRC cannot fail of a fault that only lowers its SNR. So it gets an estimate
// before it passes if it is the first, if its SNR has fallen, and ever more rarely for no reason.
//
// Positions count the stream's samples at two a symbol.
#pragma once

#include "modem/frame_counts.h"
#include "recovery/estimate_scope.h"

#include <deque>

namespace gr::pmod3d {

/// A place to which the receiver can go back.
struct checkpoint {
    int64_t position;
    frame_counts counts;
};

struct receiver_status {
    /// The end of the samples so far.
    int64_t now;
    uint64_t headers_failed;
    /// Whether a header has begun to be read, and its frame is still to come.
    bool awaits_frame;
    /// No more samples may come.
    bool is_last_chance;
};

class recovery_policy {
public:
    /// Between estimates.
    static constexpr int64_t shortest_interval = 1 << 14, longest_interval = 1 << 18;
    /// How far back it goes at most. The longest frame and the longest inter-channel delay fit.
    static constexpr int64_t longest_memory = 3 << 18;
    /// One correction may uncover the need for the next.
    static constexpr int most_corrections_at_once = 5;

    explicit recovery_policy(const checkpoint& start);

    // What became of a frame. `behind` is where the search for the next one begins.
    void note_passed(const checkpoint& behind);
    void note_failed(const suspect_frame& frame);
    void note_skipped(const checkpoint& behind);
    /// The search for frames has come to `here`.
    void note_progress(const checkpoint& here, int64_t now);

    bool is_estimate_due(const receiver_status& status) const;
    /// Whether there is anything for an estimate to explain.
    bool is_troubled(const receiver_status& status) const;
    estimate_scope scope(const receiver_status& status) const;
    void note_estimate_begun(const receiver_status& status);
    /// Of one estimate within it, with the scope that was given for this status.
    void note_estimate(const receiver_status& status, bool found_correction);
    void note_estimate_ended(const receiver_status& status);

    /// For a frame with no CRC.
    bool is_check_due(const suspect_frame& frame) const;
    estimate_scope scope_of_check(const suspect_frame& frame) const;
    void note_check(const suspect_frame& frame, bool found_correction);
    void note_unchecked(const suspect_frame& frame);

    /// For each frame as it is found: where the gap before it begins, if that could hide another.
    std::optional<int64_t> unexplained_gap(int64_t frame_start) const;
    void note_found(int64_t frame_end);

    /// Gives the place to go back to, and forgets what came after it.
    checkpoint rewind();
    /// The samples before this one are gone, and those after it are new.
    void begin_anew(int64_t first);
    /// No frame before this sample will come again.
    int64_t settled_until() const { return d_checkpoints.front().position; }
    /// The samples before this one are explained, or have had their estimate.
    int64_t estimated_until() const;
    bool has_ever_passed() const { return d_has_ever_passed; }
    bool are_frames_failing() const { return d_first_failure.has_value(); }

private:
    bool is_interval_over(int64_t now) const { return now >= d_last_estimate + d_interval; }
    bool has_snr_fallen(const suspect_frame& frame) const;
    delay_search delay_search_at(const receiver_status& status) const;

    std::deque<checkpoint> d_checkpoints;
    int64_t d_last_estimate, d_interval = shortest_interval;
    int d_early_estimates = 0;
    bool d_has_ever_passed = false;

    // Since the last estimate.
    std::optional<suspect_frame> d_failure;
    uint64_t d_headers_failed_before;
    bool d_has_passed = false;

    /// The first since a frame passed. From there, delays are tried at growing intervals.
    std::optional<int64_t> d_first_failure;
    int64_t d_next_delay_search = 0, d_last_thorough_search = 0;
    /// The gaps between frames were examined up to here.
    int64_t d_gaps_until = 0;

    /// The highest of the frames with no CRC, since a check that found nothing.
    std::optional<double> d_usual_snr_db;
    int64_t d_next_routine_check = 0, d_routine_interval = shortest_interval;
    /// Checks are rationed. This is the sample up to which their allowance has been spent.
    int64_t d_checks_spent_until = 0;
};

} // namespace gr::pmod3d
