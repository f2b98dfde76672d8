// The tag "frame", which the synchronizer puts on the first symbol of each frame.
#pragma once

#include "modem/symbol_decoder.h"

#include <gnuradio/block.h>

namespace gr::pmod3d {

/// The parts of the tag that the blocks downstream of the synchronizer use.
struct frame_tag {
    /// The tagged item, counted from the input's read position.
    int item;
    uint64_t index;
    bool is_missed;
    std::optional<matrix2> noise_covariance;
};

/// Adds the tag to every output, `item` items after the write position.
void add_frame_tag(gr::block& block, int item, const received_segment& frame);

/// Returns the frame tags on the items [first, end) after an input's read position, in order. A
/// foreign block's tag with the same key has no index, and is ignored.
std::vector<frame_tag> find_frame_tags(gr::block& block, int port, int first, int end);

} // namespace gr::pmod3d
