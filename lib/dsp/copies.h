// Copies runs of samples. Outputs may not overlap inputs, unless stated.
#pragma once

#include "kernels/algebra.h"

namespace gr::pmod3d {

// Between two runs of `count` samples, and one in which they alternate.
void interleave(const cfloat* even, const cfloat* odd, size_t count, cfloat* both);
void deinterleave(const cfloat* both, size_t count, cfloat* even, cfloat* odd);

/// The powers of larger parts could overflow.
inline constexpr float largest_usable = 1e8F;

/// Copies samples, with zeros for those that are not finite or too large.
/// The output may be the input.
void copy_usable(const cfloat* in, size_t count, cfloat* out);

} // namespace gr::pmod3d
