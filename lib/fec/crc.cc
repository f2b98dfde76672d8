#include "fec/crc.h"

#include <array>

namespace gr::pmod3d {
namespace {

constexpr uint16_t crc16_polynomial = 0x1021;
constexpr uint32_t crc32_reflected_polynomial = 0xEDB88320;

/// The number of bytes per step ("slicing by 8"). Their table look-ups can run in parallel.
constexpr size_t slices = 8;

/// Table k holds the remainder of each byte value when k zero bytes follow it.
constexpr auto crc32_tables = [] {
    std::array<std::array<uint32_t, 256>, slices> tables{};
    for (uint32_t byte = 0; byte < 256; ++byte) {
        uint32_t remainder = byte;
        for (auto& table : tables) {
            for (int bit = 0; bit < 8; ++bit)
                remainder = (remainder >> 1) ^ (remainder & 1 ? crc32_reflected_polynomial : 0);
            table[byte] = remainder;
        }
    }
    return tables;
}();

} // namespace

uint16_t crc16(uint32_t word) {
    uint16_t remainder = 0xFFFF;
    for (int bit = 31; bit >= 0; --bit) {
        const bool carry = ((remainder >> 15) ^ (word >> bit)) & 1;
        remainder = uint16_t((remainder << 1) ^ (carry ? crc16_polynomial : 0));
    }
    return remainder;
}

uint32_t crc32(const uint8_t* bytes, size_t count, uint32_t so_far) {
    uint32_t remainder = ~so_far;
    size_t i = 0;
    for (; i + slices <= count; i += slices) {
        uint32_t next = 0;
        for (size_t k = 0; k < slices; ++k) {
            const uint32_t pending = k < sizeof remainder ? remainder >> (8 * k) : 0;
            next ^= crc32_tables[slices - 1 - k][uint8_t(bytes[i + k] ^ pending)];
        }
        remainder = next;
    }
    for (; i < count; ++i)
        remainder = (remainder >> 8) ^ crc32_tables[0][uint8_t(remainder ^ bytes[i])];
    return ~remainder;
}

} // namespace gr::pmod3d
