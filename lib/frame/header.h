// A header's words as symbols: each word's coded bits, sent twice on dual QPSK. Every version does
// this alike, so that a receiver can read the version of a frame that it does not know.
#pragma once

#include "frame/preamble.h"

#include <optional>

namespace gr::pmod3d {

using header_words = std::vector<uint32_t>;
inline constexpr size_t max_header_words = 8;

/// For each word.
inline constexpr size_t header_symbols = 96;
/// The preamble and the first word: all that is needed to tell a frame's version.
inline constexpr size_t opening_symbols = preamble_symbols + header_symbols;

/// Makes `frame` the preamble followed by the header.
void write_training(const header_words& words, dual_samples& frame);

/// From header_symbols samples of y = channel x + w, where w is white with variance 1.
/// Nothing if the CRC fails.
std::optional<uint32_t> read_header_word(dual_view y, const matrix2& channel);

} // namespace gr::pmod3d
