// The tag "frame", which the synchronizer puts on the first symbol of each frame.
#pragma once

#include "modem/symbol_decoder.h"

#include <gnuradio/block.h>

namespace gr::pmod3d {

/// What the blocks behind the synchronizer need of it.
struct frame_tag {
    /// The item that it is on, from the input's read position.
    int item;
    uint64_t index;
    bool is_missed;
    std::optional<matrix2> noise_covariance;
};

/// On every output, `item` places after the write position.
void add_frame_tag(gr::block& block, int item, const received_segment& frame);

/// Those on an input's items from `first` to before `end`, in order. Another block's tags of that
/// name, which lack an index, are passed over.
std::vector<frame_tag> find_frame_tags(gr::block& block, int port, int first, int end);

} // namespace gr::pmod3d
