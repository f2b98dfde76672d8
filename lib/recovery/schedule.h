// Decides when an examination (a search for impairments, see examination.h) may take place. One
// schedule covers all estimators, and it bounds the CPU time that a persistently bad signal can
// cost.
//
// While no good frames arrive, a timer triggers examinations with exponential back-off: its
// interval doubles from time_limits::shortest_interval up to longest_interval. A failed or
// suspicious frame need not wait for the timer, but it draws on a "reserve". The reserve is a token
// bucket that holds eight examinations and refills by one per longest_interval. Corrections that
// improve decoding reset the timer's interval and fill the reserve.
//
// All times, such as `now`, are indices into the front end's output, at two samples per symbol.
#pragma once

#include "recovery/limits.h"

namespace gr::pmod3d {

/// The reason for an examination, from the most urgent to the least.
enum class cause : uint8_t {
    /// The stream has ended. This examination never waits for the timer.
    end,
    /// Data will be lost unless the impairment is corrected now, as when a frame fails. This cause
    /// may use the whole reserve.
    loss,
    /// Something may be wrong, as when the SNR falls. This cause leaves half of the reserve for
    /// losses.
    doubt,
    /// Good frames are not arriving. This cause waits for the timer.
    timer,
    /// The frame has no CRC, so an impairment would only lower its SNR. This cause waits for eight
    /// of the timer's intervals.
    routine,
};

class schedule {
public:
    explicit schedule(const time_limits& limits);

    /// Returns whether an examination for the reason `why` may take place at sample `now`.
    bool is_due(int64_t now, cause why) const;
    /// Returns whether an examination at `now` should be "thorough", which means that it also makes
    /// the expensive search for a delay of whole frames. The first examination after a good frame
    /// is thorough. The next thorough one is due when the time since that good frame has doubled.
    /// Once that time has reached twice the timer's longest interval, they come only every 2^22
    /// samples.
    bool is_thorough(int64_t now) const { return now >= d_next_thorough; }

    /// Records an examination. `has_found` is true if it gave new corrections, and `has_gained` if
    /// those also decoded better than the old ones.
    void note_examination(int64_t now, cause why, bool has_found, bool has_gained);
    void note_good_frame(int64_t now);

private:
    time_limits d_limits;
    /// The time of the last examination, and the timer's current interval.
    int64_t d_last = 0, d_interval;
    /// The time at which the reserve will be full again.
    int64_t d_refilled_at = 0;
    /// The time of the last good frame or improvement, and the time of the next thorough
    /// examination.
    int64_t d_troubled_since = 0, d_next_thorough = 0;
    /// The number of rewinds since the last good frame, or since an examination last saw newer
    /// samples than all before it.
    int d_rewinds = 0;
};

} // namespace gr::pmod3d
