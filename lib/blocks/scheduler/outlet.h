// An output message port that cannot fill the memory of a slow reader. GNU Radio's own queues have
// no limit.
#pragma once

#include "blocks/live_clock.h"

#include <gnuradio/block.h>

namespace gr::pmod3d {

class outlet {
public:
    /// The messages that may wait for one reader.
    static constexpr size_t backlog_limit = 512;

    /// For a port that the block has registered, or will.
    outlet(gr::basic_block& block, const std::string& name)
        : d_block(block), d_port(pmt::mp(name)) {}

    const pmt::pmt_t& port() const { return d_port; }
    bool is_heard() const;
    /// Whether one that still runs has reached the backlog limit.
    bool has_slow_subscriber() const;

    /// For metrics, which the next message replaces: a reader that is behind goes without. Returns
    /// whether all got it.
    bool offer(const pmt::pmt_t& message) const;

    /// For data: every reader that still runs gets them. The block must pause while is_congested().
    void deliver(const std::vector<pmt::pmt_t>& messages) const;
    /// A reader that has taken nothing for ten seconds is given up, as an exception in its handler
    /// ends its thread without a sign. That is logged.
    bool is_congested(gr::logger& log);

    /// A reader that is told "done" may stop with messages still in its queue. This waits for
    /// readers as long as they make progress, and the flowgraph is not stopped. Returns how many
    /// messages are lost all the same.
    size_t wait_until_read() const;

    // A block that finishes tells its readers so, and they stop, though another may have more for
    // them. Among outlets that were opened, only the last to close does that.

    /// Call from start().
    void open();
    /// Call before returning WORK_DONE.
    void close();
    /// Call from stop().
    void release();

private:
    gr::basic_block& d_block;
    pmt::pmt_t d_port;
    /// Of the readers that are behind, and since when that has not changed.
    size_t d_backlog = 0;
    live_clock::time_point d_stuck_since;
    bool d_given_up = false;
    /// The readers that close() has left to another outlet.
    std::vector<pmt::pmt_t> d_left;
};

} // namespace gr::pmod3d
