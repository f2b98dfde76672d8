// Counts the underflows, late packets and sequence errors among a gr-uhd sink's async_msgs, which
// arrive for every burst. It also delays the flowgraph's stop until the radio has sent the last
// sample.
#pragma once

#include "blocks/burst_timer.h"

namespace gr::pmod3d {

class transmit_events : public gr::block {
public:
    /// Connect the sink's async_msgs to this block's port "events".
    explicit transmit_events(std::shared_ptr<const burst_timer> timer);

    /// `kind` is "underflow", "time_error" or "seq_error".
    uint64_t count_of(const std::string& kind) const;

    bool stop() override;

private:
    void take(const pmt::pmt_t& message);

    const pmt::pmt_t d_port = pmt::mp("events");
    std::shared_ptr<const burst_timer> d_timer;
    mutable std::mutex d_mutex;
    /// The number of events of each kind, for each of the two channels.
    std::map<std::string, std::array<uint64_t, 2>> d_counts;
};

} // namespace gr::pmod3d
