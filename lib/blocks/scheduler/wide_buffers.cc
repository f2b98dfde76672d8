#include "blocks/scheduler/wide_buffers.h"

#include <gnuradio/hier_block2.h>

namespace gr::pmod3d {

void widen_outputs(gr::basic_block& block, long items) {
    const io_signature& outputs = *block.output_signature();
    for (int port = 0; port < std::max(outputs.min_streams(), outputs.max_streams()); ++port) {
        if (auto* const composite = dynamic_cast<gr::hier_block2*>(&block))
            composite->set_min_output_buffer(size_t(port), int(items));
        else
            dynamic_cast<gr::block&>(block).set_min_output_buffer(port, items);
    }
}

void suggest_output_size(gr::block& block, double sample_rate) {
    constexpr double backlog_seconds = 0.004;
    const double items = sample_rate * backlog_seconds;
    // Buffers come in whole pages of memory, which sets the smallest size. A size above GNU Radio's
    // default must be requested as a minimum, and any other as a maximum.
    constexpr long fewest = 512, default_items = 8192;
    long size = fewest;
    while (size < wide_buffer_items && double(size) * 1.5 < items)
        size *= 2;
    for (int port = 0; port < block.output_signature()->max_streams(); ++port) {
        if (block.min_output_buffer(port) > 0 || block.max_output_buffer(port) > 0)
            continue;
        if (size > default_items)
            block.set_min_output_buffer(port, size);
        else
            block.set_max_output_buffer(port, size);
    }
}

void keep_outputs_wide(gr::block& block) {
    // GNU Radio lowers a user's maximum to the default size. So a maximum this large was recorded
    // by GNU Radio itself, and may be cleared.
    for (int port = 0; port < block.output_signature()->max_streams(); ++port)
        if (block.max_output_buffer(port) >= wide_buffer_items)
            block.set_max_output_buffer(port, -1);
}

} // namespace gr::pmod3d
