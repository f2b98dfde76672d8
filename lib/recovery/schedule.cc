#include "recovery/schedule.h"

namespace gr::pmod3d {
namespace {

/// In examinations.
constexpr int64_t reserve = 8;
/// In intervals of the timer: between routine examinations, and the quiet that ends a back-off.
constexpr int64_t routine_intervals = 8, quiet_intervals = 16;
/// After two longest intervals of trouble, thorough searches come this many samples apart.
constexpr int64_t thorough_interval = 1 << 22;
/// One correction may uncover the need for another, but two must not take turns for ever.
constexpr int most_rewinds_in_place = 6;

} // namespace

schedule::schedule(const time_limits& limits)
    : d_limits(limits), d_interval(limits.shortest_interval) {}

bool schedule::is_due(int64_t now, cause why) const {
    if (now <= d_last && d_rewinds >= most_rewinds_in_place)
        return false;
    // A rewind goes over the same time again, which refills nothing.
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
