// The checksums of the header and of the payload.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::pmod3d {

/// Returns the CRC-16 of the word, most significant bit first: polynomial 0x1021, initial value
/// 0xFFFF, no final XOR.
uint16_t crc16(uint32_t word);

/// Returns the same CRC-32 as zlib. To continue from earlier bytes, pass their CRC as `so_far`.
uint32_t crc32(const uint8_t* bytes, size_t count, uint32_t so_far = 0);

} // namespace gr::pmod3d
