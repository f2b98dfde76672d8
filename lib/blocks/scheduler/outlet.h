// An output message port that limits how many messages wait for a slow reader. GNU Radio's own
// message queues have no limit, so they could fill the memory.
#pragma once

#include "blocks/live_clock.h"

#include <gnuradio/block.h>

namespace gr::pmod3d {

class outlet {
public:
    /// The number of waiting messages at which a reader counts as behind.
    static constexpr size_t backlog_limit = 512;

    /// The block itself must register the port `name`, before or after this call.
    outlet(gr::basic_block& block, const std::string& name)
        : d_block(block), d_port(pmt::mp(name)) {}

    const pmt::pmt_t& port() const { return d_port; }
    bool is_heard() const;
    /// Whether a reader that still runs has reached the backlog limit.
    bool has_slow_subscriber() const;

    /// Publishes a message that the next one supersedes, such as metrics. A reader that is behind
    /// misses it. Returns whether every reader got it.
    bool offer(const pmt::pmt_t& message) const;

    /// Publishes messages that must not be lost, such as packets, to every reader that still runs.
    /// The block must pause while is_congested() is true.
    void deliver(const std::vector<pmt::pmt_t>& messages) const;
    /// Whether a running reader is behind. If that reader takes nothing for ten seconds, the outlet
    /// logs an error and stops waiting for it, because an exception in its handler may have ended
    /// its thread silently.
    bool is_congested(gr::logger& log);

    /// Waits until the readers have emptied their queues, since a reader that is told "done" may
    /// stop with messages unread. The wait lasts while they make progress and the flowgraph is not
    /// stopped. Returns how many messages are lost nevertheless.
    size_t wait_until_read() const;

    // A block that finishes sends "done" to its readers. They then stop, even if another block has
    // more messages for them. The next three methods prevent that: among the open outlets that
    // share a reader, only the last one to close sends it "done".

    /// Call from start().
    void open();
    /// Call before returning WORK_DONE.
    void close();
    /// Call from stop().
    void release();

private:
    gr::basic_block& d_block;
    pmt::pmt_t d_port;
    /// The total backlog of the readers that are behind, and when that total last changed.
    size_t d_backlog = 0;
    live_clock::time_point d_stuck_since;
    bool d_given_up = false;
    /// The readers that close() unsubscribed because another outlet still serves them. release()
    /// subscribes them again.
    std::vector<pmt::pmt_t> d_left;
};

} // namespace gr::pmod3d
