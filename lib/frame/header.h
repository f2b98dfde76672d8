// Maps header words to symbols and back. Each word's coded bits are sent twice, on dual QPSK. Every
// frame version does this in the same way, so a receiver can read the version number even of a
// frame that it cannot decode.
#pragma once

#include "frame/preamble.h"

#include <optional>

namespace gr::pmod3d {

using header_words = std::vector<uint32_t>;
inline constexpr size_t max_header_words = 8;

/// The number of symbols in each header word.
inline constexpr size_t header_symbols = 96;
/// The length of the preamble and the first header word, which are enough to read a frame's
/// version.
inline constexpr size_t opening_symbols = preamble_symbols + header_symbols;

/// Makes `frame` the preamble followed by the header.
void write_training(const header_words& words, dual_samples& frame);

/// Decodes one word from header_symbols received symbols y = channel x + w, where the noise w is
/// white with variance 1. Returns nothing if the word's CRC fails.
std::optional<uint32_t> read_header_word(dual_view y, const matrix2& channel);

} // namespace gr::pmod3d
