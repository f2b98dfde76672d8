// Reads a pair of a sink's inputs, one with sphere labels and one with phase labels.
//
// The last item that was read is left unconsumed in both inputs. Otherwise the scheduler would end
// the sink, without another call, as soon as this pair is finished and empty. The sink's other
// inputs may still have data then.
#pragma once

#include "blocks/constellation_tag.h"
#include "blocks/stream_support.h"

namespace gr::pmod3d {

class label_input {
public:
    label_input(gr::block& block, int first_port) : d_block(block), d_port(first_port) {}

    void restart() {
        d_held = 0;
        d_is_spoilt = false;
    }

    int port() const { return d_port; }
    /// How many items at the read position have been read but not consumed: 0 or 1.
    int held() const { return d_held; }

    bool has_unread() const {
        return !d_is_spoilt && std::min(items_waiting(d_block, d_port),
                                        items_waiting(d_block, d_port + 1)) > d_held;
    }
    bool is_spoilt() const { return d_is_spoilt; }
    bool has_ended() const {
        return d_is_spoilt || port_ends_within(d_block, d_port, d_held) ||
               port_ends_within(d_block, d_port + 1, d_held);
    }
    void require_more(gr_vector_int& required) const {
        required[d_port] = required[d_port + 1] = d_held + 1;
    }

    label_view unread(const gr_vector_const_void_star& in) const {
        return {static_cast<const uint8_t*>(in[d_port]) + d_held,
                static_cast<const uint8_t*>(in[d_port + 1]) + d_held};
    }

    /// The first run of unread labels that share one constellation.
    constellation_run next_run(const gr_vector_int& available) const {
        const int offered = std::min(available[d_port], available[d_port + 1]) - d_held;
        return find_constellation_run(d_block, d_port, d_held, d_is_spoilt ? 0 : offered);
    }

    /// Returns how many of the next `count` labels are in range. A label that is out of range is
    /// logged, and ends this input.
    int count_usable(const constellation& c, gr::logger& log, const gr_vector_const_void_star& in,
                     int count) {
        count =
            count_usable_labels(log, c, unread(in), count, d_block.nitems_read(d_port) + d_held);
        d_is_spoilt |= count == gr::block::WORK_DONE;
        return std::max(count, 0);
    }

    void take(int count) {
        if (count == 0)
            return;
        d_block.consume(d_port, d_held + count - 1);
        d_block.consume(d_port + 1, d_held + count - 1);
        d_held = 1;
    }

private:
    gr::block& d_block;
    int d_port;
    int d_held = 0;
    bool d_is_spoilt = false;
};

} // namespace gr::pmod3d
