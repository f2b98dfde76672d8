// Exact LLRs at any SNR, for one exponential a point.
#pragma once

#include "kernels/detection.h"

namespace gr::pmod3d {

/// As soft_detector::detect_planes, for llr_rule::exact.
void detect_by_exact_sums(const soft_detector::tables& tables, const cfloat* h, const cfloat* v,
                          size_t count, float* llrs, size_t stride);

} // namespace gr::pmod3d
