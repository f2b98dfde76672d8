#include "blocks/burst_writer.h"

#include "blocks/stream_support.h"

#include <utility>

namespace gr::pmod3d {

void burst_writer::begin(const pmt::pmt_t& send_time) {
    d_is_at_start = true;
    d_send_time = send_time;
}

int burst_writer::write(gr_vector_void_star& out, int first, int room) {
    if (std::exchange(d_is_at_start, false)) {
        mark(first, d_start_key, pmt::PMT_T);
        if (d_send_time)
            mark(first, d_time_key, d_send_time);
    }
    const int count = int(std::min<size_t>(d_modulator.samples_left(), room - first));
    d_modulator.pull(count, static_cast<cfloat*>(out[0]) + first,
                     static_cast<cfloat*>(out[1]) + first);
    if (!is_in_burst())
        mark(first + count - 1, d_end_key, pmt::PMT_T);
    return count;
}

int burst_writer::write_idle(gr_vector_void_star& out, int room) const {
    // Silence goes out in short chunks, so that a new burst does not wait behind a full buffer.
    constexpr int chunk = 1024;
    const int count = d_is_continuous ? std::min(room, chunk) : 0;
    for (void* port : out)
        std::fill_n(static_cast<cfloat*>(port), count, 0);
    return count;
}

void burst_writer::mark(int item, const pmt::pmt_t& key, const pmt::pmt_t& value) const {
    if (!d_is_continuous)
        tag_all_outputs(d_block, item, key, value);
}

} // namespace gr::pmod3d
