// What the supervisor asks to have examined, and what comes of it.
// Positions count the front end's output, at two samples per symbol.
#pragma once

#include "modem/found_frame.h"

#include <deque>
#include <optional>

namespace gr::pmod3d {

struct seen_frame {
    frame_place place;
    frame_verdict verdict;

    int64_t start() const { return int64_t(place.lock.start); }
};

struct examination {
    /// Good frames explain the samples before the first of these, and those before the second were
    /// examined already. What comes after `until` does not count, even if it has arrived.
    int64_t unexplained_from = 0, unseen_from = 0, until = 0;
    /// The latest frame since the last examination, unless it is settled.
    std::optional<seen_frame> suspect{};
    /// The starts of the frames that are not settled, and that of the latest of all.
    std::deque<int64_t> unsettled{};
    std::optional<int64_t> last_frame{};
    /// The end of the last frame that passed.
    std::optional<int64_t> heard_until{};
    /// Whether a costly search is due.
    bool is_thorough = false;
    /// Whether no more samples may come.
    bool is_last = false;
};

struct finding {
    corrections wanted;
    /// The first sample that can be made anew with them.
    int64_t earliest;
    /// If the impairment began among the unsettled frames, those before this sample are better as
    /// they were.
    std::optional<int64_t> onset;
    /// Whether they did better in their trial. Otherwise they are sure, and did no worse.
    bool has_gained;
};

} // namespace gr::pmod3d
