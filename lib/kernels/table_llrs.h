// LLRs from a table of every point's metric. That costs O(M) for each symbol, and so allows exact
// sums at any SNR, and a priori LLRs.
#pragma once

#include "kernels/detection.h"

namespace gr::pmod3d {

/// As soft_detector::detect_planes, for the rules max_log and exact. The tables need their phasors.
/// The priors are planes with the output's stride.
void detect_by_table(const soft_detector::tables& tables, const cfloat* h, const cfloat* v,
                     size_t count, side_information known, float* llrs, size_t stride);

} // namespace gr::pmod3d
