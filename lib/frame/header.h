// A header's word as symbols: its coded bits, sent twice on dual QPSK. Every version does this
// alike, so that a receiver can read the version of a frame that it does not know.
#pragma once

#include "frame/preamble.h"

#include <optional>

namespace gr::pmod3d {

inline constexpr size_t header_symbols = 96;
/// The preamble and the header: all that is needed to tell a frame's format.
inline constexpr size_t opening_symbols = preamble_symbols + header_symbols;

/// Makes `frame` the preamble followed by the header that carries `word`.
void write_opening(uint32_t word, dual_samples& frame);

/// From header_symbols samples of y = channel x + w, where w is white with variance 1.
/// Nothing if the CRC fails.
std::optional<uint32_t> read_header_word(dual_view y, const matrix2& channel);

} // namespace gr::pmod3d
