// Counts the overflows in a USRP's stream, from the jumps in its rx_time tags. gr-uhd's own
// messages leave out the last overflows.
#pragma once

#include "blocks/time_jumps.h"

#include <gnuradio/sync_block.h>

#include <atomic>
#include <functional>

namespace gr::pmod3d {

class overflow_counter : public gr::sync_block {
public:
    /// `note_streaming` is called with true at each start and with false at each stop.
    /// `note_running` is called once all blocks have started, because the radio's block may take
    /// seconds to open its stream.
    overflow_counter(double sample_rate, std::function<void(bool)> note_streaming,
                     const std::function<void()>& note_running);

    uint64_t overflows() const { return d_overflows; }

    bool start() override;
    bool stop() override;
    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    double d_sample_rate;
    std::function<void(bool)> d_note_streaming;
    time_jumps d_jumps;
    std::atomic<uint64_t> d_overflows = 0;
};

} // namespace gr::pmod3d
