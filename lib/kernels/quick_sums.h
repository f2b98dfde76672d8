// Computes LLRs for any table of points, by summing every point's likelihood with a fast
// approximate exponential.
#pragma once

#include "kernels/detection.h"

namespace gr::pmod3d {

/// Implements soft_detector::detect_planes for llr_rule::quick_sums.
void detect_by_quick_sums(const soft_detector::tables& tables, const cfloat* h, const cfloat* v,
                          size_t count, float* llrs, size_t stride);

} // namespace gr::pmod3d
