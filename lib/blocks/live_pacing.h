// Decides whether a receiving block is live, which means that it must keep up with a radio. For a
// live block, it measures the time spent and sets the pace: how much effort each frame may take.
#pragma once

#include "blocks/live_clock.h"
#include "blocks/scheduler/upstream.h"
#include "receive/pace_keeper.h"

#include <optional>

namespace gr::pmod3d {

class live_pacing {
public:
    /// The most samples to take per call. It is small enough that a source with a wide buffer can
    /// refill the buffer during the call.
    static constexpr int batch = 1 << 15;

    /// If `told` is empty, the block is live when a radio feeds it.
    live_pacing(const gr::block& block, double sample_rate, std::optional<bool> told)
        : d_block(block), d_sample_rate(sample_rate), d_told(told) {}

    /// Call from start().
    void start() {
        d_is_live = d_told ? *d_told : is_fed_by_radio(d_block);
        d_keeper.note_caught_up();
    }

    bool is_live() const { return d_is_live; }

    /// Starts timing a call, and returns the pace to use. end_work() stops the timing.
    pace begin_work() {
        d_began = live_clock::now();
        return d_keeper.current_pace();
    }

    void end_work(int samples_taken, bool has_work_left) {
        if (!d_is_live)
            return;
        const std::chrono::duration<double> busy = live_clock::now() - d_began;
        d_keeper.note_work(busy.count(), samples_taken / d_sample_rate);
        if (!has_work_left && !has_backlog_upstream(d_block))
            d_keeper.note_caught_up();
    }

private:
    const gr::block& d_block;
    double d_sample_rate;
    std::optional<bool> d_told;
    bool d_is_live = false;
    pace_keeper d_keeper;
    live_clock::time_point d_began;
};

} // namespace gr::pmod3d
