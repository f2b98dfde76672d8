#include "modem/pace_keeper.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

// At a B210's full rate, usrp_source has room for 0.13 s.
constexpr double hurry_seconds = 0.025, skip_seconds = 0.06;
/// Beyond this, the radio has overflowed, and what it lost need not be made up.
constexpr double most_seconds = 0.15;
/// One long stall is the system's doing, and a receiver with time to spare soon recovers from it.
constexpr double longest_stall_seconds = 0.02;
/// So that a slow radio clock, or samples that were lost, cannot count against it for ever.
constexpr double forgiven_share = 0.02;

} // namespace

void pace_keeper::note_work(double busy_seconds, double signal_seconds) {
    const double lost =
        std::min((1 - forgiven_share) * busy_seconds - signal_seconds, longest_stall_seconds);
    d_seconds_behind = std::clamp(d_seconds_behind + lost, 0.0, most_seconds);
}

pace pace_keeper::advice() const {
    if (d_seconds_behind > skip_seconds)
        return pace::skipping;
    return d_seconds_behind > hurry_seconds ? pace::hurried : pace::thorough;
}

} // namespace gr::pmod3d
