// How much LLRs say about their bits, in bits for each. LLRs are positive for 1.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::pmod3d {

/// If the LLRs are as sure as they should be.
double claimed_information(const float* llrs, size_t count);

/// Against the bits that were sent, one a byte: the GMI. LLRs that are too sure make it negative.
double true_information(const float* llrs, const uint8_t* bits, size_t count);

} // namespace gr::pmod3d
