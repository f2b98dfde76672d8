// The pseudo-random sequence that whitens the header and the payload, and chooses the pilots.
#pragma once

#include "fec/llr_steps.h"

#include <cstddef>
#include <cstdint>

namespace gr::pmod3d {

/// The sequence's length in bits, which covers the coded bits of the longest frame.
inline constexpr size_t scrambling_length = 33 * 16384;

/// Returns the sequence, one bit per byte.
const uint8_t* scrambling_bits();

/// XORs the sequence onto `bits`, which are stored one per byte.
void scramble(const uint8_t* bits, size_t count, uint8_t* scrambled);
/// Descrambles LLRs in place, by negating them wherever the sequence has a 1.
void descramble(llr_steps* llrs, size_t count);

} // namespace gr::pmod3d
