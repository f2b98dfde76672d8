#include "blocks/wide_buffers.h"

namespace gr::pmod3d {

void widen_outputs(gr::block& block) {
    for (int port = 0; port < block.output_signature()->max_streams(); ++port)
        block.set_min_output_buffer(port, wide_buffer_items);
}

void keep_outputs_wide(gr::block& block) {
    // GNU Radio lowers a user's maximum to the default size, so a wide one is never the user's.
    for (int port = 0; port < block.output_signature()->max_streams(); ++port)
        if (block.max_output_buffer(port) >= wide_buffer_items)
            block.set_max_output_buffer(port, -1);
}

} // namespace gr::pmod3d
