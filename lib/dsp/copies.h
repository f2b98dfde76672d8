// SIMD copies of sample arrays. Outputs must not overlap inputs, unless a function allows it.
#pragma once

#include "kernels/algebra.h"

namespace gr::pmod3d {

// These convert between two arrays of `count` samples and one array in which their samples
// alternate.
void interleave(const cfloat* even, const cfloat* odd, size_t count, cfloat* both);
void deinterleave(const cfloat* both, size_t count, cfloat* even, cfloat* odd);

/// The limit on the magnitude of I and of Q. Powers computed from larger values could overflow.
inline constexpr float largest_usable = 1e8F;

/// Copies samples, and zeroes each I or Q value that is not finite or that reaches largest_usable.
/// The output may be the input.
void copy_usable(const cfloat* in, size_t count, cfloat* out);

} // namespace gr::pmod3d
