// The pseudo-random sequence that whitens the header and the payload, and chooses the pilots.
#pragma once

#include "fec/llr_steps.h"

#include <cstddef>
#include <cstdint>

namespace gr::pmod3d {

/// Enough for the coded bits of the longest frame.
inline constexpr size_t scrambling_length = 33 * 16384;

/// One bit per byte.
const uint8_t* scrambling_bits();

/// Adds the sequence to bits, one per byte.
void scramble(const uint8_t* bits, size_t count, uint8_t* scrambled);
/// Undoes that on their LLRs.
void descramble(llr_steps* llrs, size_t count);

} // namespace gr::pmod3d
