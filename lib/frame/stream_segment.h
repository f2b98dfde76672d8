// The payload of a frame of symbols: one segment of a stream of arbitrary symbols, sent without a
// code or a CRC.
//
// Each payload symbol, including the pilots, is multiplied by a pseudo-random power of j that is
// the same for H and V. This scrambling preserves the symbol's polarization and magnitude. It makes
// the spectrum white for any symbols, so the receiver cannot mistake constant or repeating symbols
// for DC, a spur or a preamble.
#pragma once

#include "frame/frame_layout.h"

namespace gr::pmod3d {

struct stream_segment {
    /// A segment's index is a multiple of this, so that packed bytes never straddle two frames.
    static constexpr size_t alignment = 8;
    static constexpr size_t most_symbols = 1 << 16;

    /// The index of the segment's first symbol in the sender's stream. See symbol_index.
    uint64_t index = 0;
    size_t count = 1;

    uint64_t end() const { return index + count; }
};

/// The two parts of a symbol's index. They let a receiver find the sent bits without knowing when
/// the sender's constellation last changed.
struct symbol_index {
    static constexpr int number_bits = 48;
    /// The header has room for this many eras.
    static constexpr uint64_t eras = 1 << 14;

    /// Each change of the constellation begins an era. The first is 0.
    uint64_t era = 0;
    /// The number of bits in the stream before this symbol, divided by the era's bits per symbol.
    uint64_t number = 0;

    static symbol_index of(uint64_t index) {
        return {index >> number_bits, index & ((uint64_t(1) << number_bits) - 1)};
    }
    uint64_t joined() const { return era << number_bits | number; }
};

/// Writes the scrambled pilots and `data` after the training in `frame`.
void write_segment(const stream_segment& segment, const frame_layout& layout, dual_view data,
                   dual_samples& frame);
/// Writes only the scrambled pilots after the training in `frame`.
void write_segment_pilots(const stream_segment& segment, const frame_layout& layout,
                          dual_samples& frame);
/// Returns the descrambled data symbols of a whole frame.
dual_samples read_segment(const stream_segment& segment, const frame_layout& layout,
                          dual_view frame);

} // namespace gr::pmod3d
