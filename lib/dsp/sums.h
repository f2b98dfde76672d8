// SIMD sums and correlations of sample arrays.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

/// Returns four correlations. Element 2 r + c is the sum over i of a[r][i] conj(b[c][i]).
std::array<cfloat, 4> correlate_pairs(const stream_pair& a, const stream_pair& b, size_t count);

/// The sum of a[i] conj(b[i]).
cfloat correlate(const cfloat* a, const cfloat* b, size_t count);

float power_sum(const cfloat* samples, size_t count);

cfloat sum(const cfloat* samples, size_t count);

} // namespace gr::pmod3d
