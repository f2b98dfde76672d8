// How much LLRs say about their bits, in bits for each. LLRs are positive for 1.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::pmod3d {

/// If the LLRs are as sure as they should be. They are whole multiples of `step`.
double claimed_information(const int16_t* llrs, size_t count, float step);

/// Against the bits that were sent, one per byte: the GMI. LLRs that are too sure make it negative.
double true_information(const float* llrs, const uint8_t* bits, size_t count);

} // namespace gr::pmod3d
