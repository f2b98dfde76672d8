#include "recovery/schedule.h"

namespace gr::pmod3d {
namespace {

/// The size of the reserve, in examinations.
constexpr int64_t reserve = 8;
/// Both count intervals of the timer. Routine examinations are routine_intervals apart. After
/// quiet_intervals without an examination, the back-off starts again from the shortest interval.
constexpr int64_t routine_intervals = 8, quiet_intervals = 16;
/// Once the trouble has lasted two longest intervals, thorough searches are this many samples
/// apart.
constexpr int64_t thorough_interval = 1 << 22;
/// The most rewinds without progress through the stream. One correction may reveal the need for
/// another, but two corrections must not alternate for ever.
constexpr int most_rewinds_in_place = 6;

} // namespace

schedule::schedule(const time_limits& limits)
    : d_limits(limits), d_interval(limits.shortest_interval) {}

bool schedule::is_due(int64_t now, cause why) const {
    if (now <= d_last && d_rewinds >= most_rewinds_in_place)
        return false;
    // A rewind goes over the same samples again, which must not advance the timer or refill the
    // reserve.
    now = std::max(now, d_last);
    const int64_t spent = (d_refilled_at - now) / d_limits.longest_interval;
    if (why == cause::end || (why == cause::loss && spent < reserve - 1) ||
        (why == cause::doubt && spent < reserve / 2 - 1))
        return true;
    const bool is_mild = why == cause::routine || why == cause::doubt;
    return now >= d_last + d_interval * (is_mild ? routine_intervals : 1);
}

void schedule::note_examination(int64_t now, cause why, bool has_found, bool has_gained) {
    d_rewinds = (now > d_last ? 0 : d_rewinds) + (has_found ? 1 : 0);
    now = std::max(now, d_last);
    if (has_gained || now > d_last + quiet_intervals * d_interval)
        d_interval = d_limits.shortest_interval;
    else if (now >= d_last + d_interval)
        d_interval = std::min(2 * d_interval, d_limits.longest_interval);
    d_last = now;

    if (why == cause::loss || why == cause::doubt)
        d_refilled_at =
            std::clamp(d_refilled_at, now, now + (reserve - 1) * d_limits.longest_interval) +
            d_limits.longest_interval;
    if (is_thorough(now)) {
        const int64_t lasted = now - d_troubled_since;
        d_next_thorough =
            now + (lasted < 2 * d_limits.longest_interval ? lasted : thorough_interval);
    }
    if (has_gained) {
        d_refilled_at = now;
        d_troubled_since = d_next_thorough = now;
    }
}

void schedule::note_good_frame(int64_t now) {
    d_troubled_since = d_next_thorough = now;
    d_rewinds = 0;
}

} // namespace gr::pmod3d
