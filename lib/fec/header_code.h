// Protects a header word with a CRC-16 and a tail-biting convolutional code of rate 1/4.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace gr::pmod3d {

inline constexpr int header_coded_bits = 192;

/// Returns the coded bits, one per byte.
std::array<uint8_t, header_coded_bits> encode_header_word(uint32_t word);

/// Decodes a word from LLRs that are positive for 1. Returns nothing if the CRC fails.
std::optional<uint32_t> decode_header_word(const std::array<float, header_coded_bits>& llrs);

} // namespace gr::pmod3d
