// The pseudo-random sequence that whitens the header and the payload, and chooses the pilots.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::pmod3d {

/// Enough for the coded bits of the longest frame.
inline constexpr size_t scrambling_length = 33 * 16384;

/// One bit a byte.
const uint8_t* scrambling_bits();

} // namespace gr::pmod3d
