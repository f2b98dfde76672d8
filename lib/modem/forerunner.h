// Runs ahead of a finder, and foresees its frames, so that they can be decoded meanwhile.
//
// Where a finder searches next depends on whether its last frame decodes. The forerunner assumes
// that each does. A wrong guess wastes some work and changes no result: a frame is used only if the
// finder comes to the very same one.
#pragma once

#include "modem/frame_finder.h"

#include <deque>

namespace gr::pmod3d {

using shared_frame = std::shared_ptr<const found_frame>;

class forerunner {
public:
    /// Sets out from a finder that has just given this frame.
    void start(const frame_finder& finder, const frame_place& place);
    /// Forgets all that it has foreseen.
    void stop();
    /// It stops by itself at a long gap, which it would cost too much to search twice.
    bool is_running() const { return d_is_running; }

    /// The next frame in the buffer, or null.
    shared_frame foresee(const sample_buffer& buffer, double tuned_hz);
    /// The frame at this place, or null if it was not foreseen. Earlier ones are dropped.
    shared_frame claim(const frame_place& place);
    size_t unclaimed() const { return d_foreseen.size(); }

private:
    struct foreseen_frame {
        frame_lock lock;
        shared_frame frame;
    };

    void pass(const frame_place& place);

    frame_finder d_finder;
    bool d_is_running = false;
    int64_t d_gives_up_at = 0;
    std::deque<foreseen_frame> d_foreseen;
};

} // namespace gr::pmod3d
