#include "receive/pace_keeper.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

// At a B210's full rate, usrp_source has room for 0.13 s.
constexpr double hurry_seconds = 0.025, skip_seconds = 0.06;
/// One long stall is the system's doing, and a receiver with time to spare soon recovers from it.
constexpr double longest_stall_seconds = 0.02;
/// Further behind, a fast radio has overflowed. And once the receiver has gained this much more
/// than it lost, it counts as caught up, whatever the buffers show.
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
