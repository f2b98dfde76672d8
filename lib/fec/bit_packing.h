// Converts between a byte and its eight bits with one multiplication. The bits are stored one per
// byte, most significant first.
#pragma once

#include <cstdint>
#include <cstring>

namespace gr::pmod3d {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
inline constexpr uint64_t bit_spreader = 0x8040201008040201;

inline void unpack_byte(uint8_t byte, uint8_t* bits) {
    constexpr uint64_t lowest_bit_of_each_byte = 0x0101010101010101;
    const uint64_t spread = ((byte * bit_spreader) >> 7) & lowest_bit_of_each_byte;
    std::memcpy(bits, &spread, sizeof spread);
}

inline uint8_t pack_byte(const uint8_t* bits) {
    uint64_t spread = 0;
    std::memcpy(&spread, bits, sizeof spread);
    return uint8_t((spread * bit_spreader) >> 56);
}

} // namespace gr::pmod3d
