// Writes a modulator's bursts to a block's outputs H and V, for the transmitter and the framer.
// Each burst is marked with the tags tx_sob and tx_eob, unless the stream is continuous.
#pragma once

#include "modem/frame_modulator.h"

#include <gnuradio/block.h>

namespace gr::pmod3d {

class burst_writer {
public:
    burst_writer(gr::block& block, frame_modulator& modulator, bool continuous)
        : d_block(block), d_modulator(modulator), d_is_continuous(continuous) {}

    bool is_continuous() const { return d_is_continuous; }
    bool is_in_burst() const { return d_modulator.samples_left() > 0; }

    /// Call when the modulator has begun a burst. A non-null `send_time` becomes the tag tx_time.
    void begin(const pmt::pmt_t& send_time = nullptr);
    /// Writes as much of the burst as fits in the output items [first, room). Returns the number of
    /// samples written.
    int write(gr_vector_void_star& out, int first, int room);
    /// Call when there is no burst. Writes some zeros if the stream is continuous, and returns
    /// their number.
    int write_idle(gr_vector_void_star& out, int room) const;

private:
    void mark(int item, const pmt::pmt_t& key, const pmt::pmt_t& value) const;

    const pmt::pmt_t d_start_key = pmt::mp("tx_sob"), d_end_key = pmt::mp("tx_eob"),
                     d_time_key = pmt::mp("tx_time");
    gr::block& d_block;
    frame_modulator& d_modulator;
    bool d_is_continuous;
    bool d_is_at_start = false;
    pmt::pmt_t d_send_time;
};

} // namespace gr::pmod3d
