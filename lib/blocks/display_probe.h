// The sink inside sphere_sink. It stores the newest symbols and messages for the window to fetch,
// so the stream never waits for Python, which may be busy drawing.
#pragma once

#include "blocks/scheduler/restartable.h"
#include "dsp/dual_samples.h"

#include <gnuradio/sync_block.h>

#include <deque>
#include <map>
#include <mutex>

namespace gr::pmod3d {

struct display_state {
    /// The newest symbols of H and V, not in time order, and the total number received.
    dual_samples symbols;
    uint64_t symbol_count = 0;
    /// The newest messages on the port "symbols", and the totals of good and failed frames.
    std::deque<pmt::pmt_t> frames;
    uint64_t frames_ok = 0, frames_failed = 0;
    /// The newest dictionary on the port "figures" for each kind of message and each sender's name.
    std::map<std::string, pmt::pmt_t> metrics;
};

/// The stream inputs H and V are optional.
class display_probe : public restartable<gr::sync_block> {
public:
    explicit display_probe(size_t points);

    display_state state();

    bool check_topology(int inputs, int outputs) override;
    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    void keep_frame(const pmt::pmt_t& message);
    void keep_metrics(const pmt::pmt_t& message);

    const pmt::pmt_t d_symbols_port = pmt::mp("symbols"), d_metrics_port = pmt::mp("figures");
    size_t d_points;
    std::mutex d_mutex;
    display_state d_state;
};

} // namespace gr::pmod3d
