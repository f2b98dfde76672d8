#include "blocks/transmit_events.h"

#include <gnuradio/io_signature.h>

#include <thread>

namespace gr::pmod3d {

transmit_events::transmit_events(std::shared_ptr<const burst_timer> timer)
    : gr::block("transmit_events", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
      d_timer(std::move(timer)), d_counts{
                                     {"underflow", {}}, {"time_error", {}}, {"seq_error", {}}} {
    message_port_register_in(d_port);
    set_msg_handler(d_port, [this](const pmt::pmt_t& message) { take(message); });
}

uint64_t transmit_events::count_of(const std::string& kind) const {
    const std::lock_guard lock(d_mutex);
    // Each channel reports its own events, and a loss usually hits both. A sum would count it
    // twice.
    const auto [first, second] = d_counts.at(kind);
    return std::max(first, second);
}

void transmit_events::take(const pmt::pmt_t& message) {
    static const pmt::pmt_t channel_key = pmt::mp("channel"), code_key = pmt::mp("event_code");
    const pmt::pmt_t event = pmt::cdr(message);
    const uint64_t channel = pmt::to_uint64(pmt::dict_ref(event, channel_key, pmt::PMT_NIL));
    std::string codes;
    for (pmt::pmt_t rest = pmt::dict_ref(event, code_key, pmt::PMT_NIL); pmt::is_pair(rest);
         rest = pmt::cdr(rest))
        codes += pmt::symbol_to_string(pmt::car(rest));

    const std::lock_guard lock(d_mutex);
    // Match substrings, since each kind is also the prefix of a longer code such as
    // seq_error_in_burst.
    for (auto& [kind, by_channel] : d_counts)
        if (codes.find(kind) != std::string::npos)
            ++by_channel[channel % by_channel.size()];
}

bool transmit_events::stop() {
    // gr-uhd sleeps for 0.1 s between two polls of the radio's events.
    constexpr double event_delay_seconds = 0.15, longest_wait_seconds = 2;
    // Closing the radio now would cut off what is still in its buffers.
    const double seconds = std::min(d_timer->seconds_left(), longest_wait_seconds);
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds + event_delay_seconds));
    // The scheduler stops a block without emptying its queue.
    for (size_t waiting = nmsgs(d_port); waiting > 0; --waiting)
        take(delete_head_nowait(d_port));
    return true;
}

} // namespace gr::pmod3d
