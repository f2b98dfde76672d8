// Computes LLRs from a table of every point's metric. This costs O(M) per symbol for M points, but
// it allows exact sums at any SNR, and a priori LLRs.
#pragma once

#include "kernels/detection.h"

namespace gr::pmod3d {

/// Implements soft_detector::detect_planes for the rules max_log and exact. `tables.phasors` must
/// be filled. The priors are laid out in planes, with the same stride as the output.
void detect_by_table(const soft_detector::tables& tables, const cfloat* h, const cfloat* v,
                     size_t count, side_information known, float* llrs, size_t stride);

} // namespace gr::pmod3d
