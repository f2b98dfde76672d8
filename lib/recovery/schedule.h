// When an examination may take place. There is one schedule for all estimators, and it bounds what
// a signal can cost that stays bad.
//
// A timer runs while the link is in trouble, with exponential back-off. A frame that gives cause
// need not wait for it, but draws on a small reserve, which refills by one examination in each
// longest interval. Corrections that gain something reset both.
#pragma once

#include "recovery/limits.h"

namespace gr::pmod3d {

/// From the most urgent to the least.
enum class cause : uint8_t {
    end,
    /// Something is lost unless it is corrected now. It may use all of the reserve.
    loss,
    /// Something may be wrong. It leaves half of the reserve for losses.
    doubt,
    timer,
    /// A frame has no CRC, so a fault would only lower its SNR.
    routine,
};

class schedule {
public:
    explicit schedule(const time_limits& limits);

    bool is_due(int64_t now, cause why) const;
    /// Costly searches come each time the trouble has lasted twice as long, and then rarely.
    bool is_thorough(int64_t now) const { return now >= d_next_thorough; }

    void note_examination(int64_t now, cause why, bool has_found, bool has_gained);
    void note_good_frame(int64_t now);

private:
    time_limits d_limits;
    int64_t d_last = 0, d_interval;
    /// The reserve is full again at this sample.
    int64_t d_refilled_at = 0;
    int64_t d_troubled_since = 0, d_next_thorough = 0;
    /// Since the stream or its good frames last got further.
    int d_rewinds = 0;
};

} // namespace gr::pmod3d
