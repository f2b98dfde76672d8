#include "receive/pace_keeper.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

// The lags at which the receiver starts to hurry and to skip. At a B210's full rate, the buffer of
// usrp_source holds 0.13 s.
constexpr double hurry_seconds = 0.025, skip_seconds = 0.06;
/// One call adds at most this much lag. A single long stall is caused by the operating system, and
/// a receiver with time to spare soon recovers from it.
constexpr double longest_stall_seconds = 0.02;
/// The lag is capped here, because beyond it a fast radio has already overflowed. A lag below minus
/// this value counts as having caught up, whatever the buffers show.
constexpr double most_seconds = 0.15;

} // namespace

void pace_keeper::note_work(double busy_seconds, double signal_seconds) {
    const double lost = std::min(busy_seconds - signal_seconds, longest_stall_seconds);
    d_seconds_behind = std::min(d_seconds_behind + lost, most_seconds);
    if (d_seconds_behind > skip_seconds)
        d_pace = pace::skipping;
    else if (d_seconds_behind > hurry_seconds)
        d_pace = std::max(d_pace, pace::hurried);
    else if (d_seconds_behind < (d_pace == pace::thorough ? 0 : -most_seconds))
        note_caught_up();
}

} // namespace gr::pmod3d
