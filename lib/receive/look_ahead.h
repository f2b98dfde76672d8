// A copy of the frame synchronizer that runs ahead of the real one, so that worker threads can
// start to decode the coming frames early.
//
// Where the real synchronizer searches next depends on whether its last frame passes the CRC, so it
// has to wait for the decoder. The look-ahead assumes that every frame passes. A wrong guess wastes
// some work but changes no result, because a frame found ahead is used only if the real
// synchronizer finds exactly the same start and carrier frequency.
#pragma once

#include "modem/frame_synchronizer.h"

#include <deque>
#include <functional>

namespace gr::pmod3d {

class look_ahead {
public:
    /// A function that cuts a frame's samples out of the stream, given the frame's position and
    /// format.
    using cutter = std::function<shared_frame(const frame_place&)>;

    /// Starts from a copy of `synchronizer`, which has just returned the frame at `place`.
    void start(const frame_synchronizer& synchronizer, const frame_place& place);
    /// Stops, and discards all frames that were found ahead.
    void stop();
    /// The look-ahead stops by itself at a gap of more than 2^18 samples between frames, because
    /// the real synchronizer must search that gap too, and searching it twice costs more than the
    /// early start saves.
    bool is_running() const { return d_is_running; }

    /// Finds the next frame in `window` and returns the result of `cut` for it. Returns null if
    /// there is no further frame yet.
    shared_frame next(const sample_window& window, const cutter& cut);
    /// Removes and returns the frame that was found ahead at `place`, or null if there is none. All
    /// earlier frames are discarded.
    shared_frame claim(const frame_place& place);
    /// Returns how many frames were found ahead and are still waiting for claim().
    size_t unclaimed() const { return d_ahead.size(); }

private:
    struct frame_ahead {
        frame_lock lock;
        shared_frame frame;
    };

    /// Moves the search to the end of the frame at `place`, as if that frame had passed.
    void pass(const frame_place& place);

    frame_synchronizer d_synchronizer;
    bool d_is_running = false;
    int64_t d_gives_up_at = 0;
    std::deque<frame_ahead> d_ahead;
};

} // namespace gr::pmod3d
