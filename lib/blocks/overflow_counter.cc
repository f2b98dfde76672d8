#include "blocks/overflow_counter.h"

#include "blocks/stream_support.h"

namespace gr::pmod3d {

overflow_counter::overflow_counter(double sample_rate, std::function<void(bool)> note_streaming,
                                   const std::function<void()>& note_running)
    : gr::sync_block("overflow_counter", complex_ports(1), complex_ports(0)),
      d_sample_rate(sample_rate), d_note_streaming(std::move(note_streaming)),
      d_jumps(sample_rate) {
    message_port_register_in(pmt::mp("running"));
    set_msg_handler(pmt::mp("running"), [note_running](const pmt::pmt_t&) { note_running(); });
}

bool overflow_counter::start() {
    d_note_streaming(true);
    d_jumps = time_jumps(d_sample_rate);
    // The scheduler handles no message until every block has started.
    _post(pmt::mp("running"), pmt::PMT_T);
    return true;
}

bool overflow_counter::stop() {
    d_note_streaming(false);
    return true;
}

int overflow_counter::work(int count, gr_vector_const_void_star& /*in*/,
                           gr_vector_void_star& /*out*/) {
    d_overflows += d_jumps.find(*this, count).size();
    let_items_gather(count);
    return count;
}

} // namespace gr::pmod3d
