// Estimates the mutual information between LLRs and their bits, in bits per LLR. LLRs are positive
// for 1.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::pmod3d {

/// Estimates the information from the magnitudes alone, assuming that the LLRs are neither over-
/// nor underconfident. LLR i is llrs[i] * step.
double claimed_information(const int16_t* llrs, size_t count, float step);

/// Returns the GMI per bit, measured against the sent `bits`, which are stored one per byte.
/// Overconfident LLRs can make it negative.
double true_information(const float* llrs, const uint8_t* bits, size_t count);

} // namespace gr::pmod3d
