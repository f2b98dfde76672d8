// Runs ahead of a frame synchronizer, so that the frames to come can be decoded meanwhile.
//
// Where a synchronizer searches next depends on whether its last frame passes. The look-ahead
// assumes that each does. A wrong guess wastes some work and changes no result: a frame is used
// only if the synchronizer comes to the very same one.
#pragma once

#include "modem/frame_synchronizer.h"

#include <deque>
#include <functional>

namespace gr::pmod3d {

class look_ahead {
public:
    using cutter = std::function<shared_frame(const frame_place&)>;

    /// Sets out from a synchronizer that has just given this frame.
    void start(const frame_synchronizer& synchronizer, const frame_place& place);
    /// Forgets all that it has found.
    void stop();
    /// It stops by itself at a gap that takes longer to search than a frame takes to decode.
    bool is_running() const { return d_is_running; }

    /// The next frame in the window, as `cut` makes it, or null.
    shared_frame next(const sample_window& window, const cutter& cut);
    /// The frame at this place, or null if it was not found ahead. Earlier ones are dropped.
    shared_frame claim(const frame_place& place);
    size_t unclaimed() const { return d_ahead.size(); }

private:
    struct frame_ahead {
        frame_lock lock;
        shared_frame frame;
    };

    void pass(const frame_place& place);

    frame_synchronizer d_synchronizer;
    bool d_is_running = false;
    int64_t d_gives_up_at = 0;
    std::deque<frame_ahead> d_ahead;
};

} // namespace gr::pmod3d
