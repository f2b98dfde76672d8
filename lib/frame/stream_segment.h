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

/// An index has two parts, so that a receiver finds the sent bits without knowing when the sender's
/// constellation last changed.
struct symbol_index {
    static constexpr int number_bits = 48;
    /// The header has room for this many eras.
    static constexpr uint64_t eras = 1 << 14;

    /// Each change of the constellation begins an era. The first is 0.
    uint64_t era = 0;
    /// The bits of the stream that come before the symbol, over the bits of one symbol.
    uint64_t number = 0;

    static symbol_index of(uint64_t index) {
        return {index >> number_bits, index & ((uint64_t(1) << number_bits) - 1)};
    }
    uint64_t joined() const { return era << number_bits | number; }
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
