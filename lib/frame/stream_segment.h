// The payload of a frame of symbols: a part of a stream, sent as it is.
//
// Each symbol of the payload, pilots too, is multiplied by a pseudo-random power of j, the same for
// H and V. That leaves its polarization and its size alone. It makes the spectrum white whatever
// the symbols are, so that a constant or a repeat in them cannot pass for DC, a spur or a preamble.
#pragma once

#include "frame/frame_layout.h"

namespace gr::pmod3d {

struct stream_segment {
    /// An index is a multiple of this, so that packed bytes never straddle two frames.
    static constexpr size_t alignment = 8;
    static constexpr size_t most_symbols = 1 << 16;

    /// The number of its first symbol in the sender's stream.
    uint64_t index = 0;
    size_t count = 1;

    uint64_t end() const { return index + count; }
};

/// Writes the pilots and the scrambled `data` behind the training in `frame`.
void write_segment(const stream_segment& segment, const frame_layout& layout, dual_view data,
                   dual_samples& frame);
/// Likewise, but only the pilots.
void write_segment_pilots(const stream_segment& segment, const frame_layout& layout,
                          dual_samples& frame);
/// The data of a whole frame, descrambled.
dual_samples read_segment(const stream_segment& segment, const frame_layout& layout,
                          dual_view frame);

} // namespace gr::pmod3d
