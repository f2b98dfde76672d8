#include "modem/pace_keeper.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

// At a B210's full rate, usrp_source has room for 0.13 s.
constexpr double hurry_seconds = 0.025, skip_seconds = 0.06;
/// One long stall is the system's doing, and a receiver with time to spare soon recovers from it.
constexpr double longest_stall_seconds = 0.02;
/// Shares of its time that do not count: for a radio whose clock is slow, and so that skipping ends
/// even where no buffer shows that it has caught up.
constexpr double usually_forgiven = 0.001, forgiven_while_skipping = 0.1;
/// It cannot be further behind than this, or further ahead of where it began to count.
constexpr double most_seconds = 0.15;

} // namespace

void pace_keeper::note_work(double busy_seconds, double signal_seconds) {
    const double forgiven = d_pace == pace::skipping ? forgiven_while_skipping : usually_forgiven;
    const double lost = (1 - forgiven) * busy_seconds - signal_seconds;
    d_seconds_behind =
        std::min(d_seconds_behind + std::min(lost, longest_stall_seconds), most_seconds);
    if (d_seconds_behind > skip_seconds)
        d_pace = pace::skipping;
    else if (d_seconds_behind > hurry_seconds)
        d_pace = std::max(d_pace, pace::hurried);
    else if (d_seconds_behind < (d_pace == pace::thorough ? 0 : -most_seconds))
        note_caught_up();
}

} // namespace gr::pmod3d
