// LLRs as the decoders take them: whole numbers, positive for 1. Half the bytes of floats, they
// let a long frame stay in the cache.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::pmod3d {

using llr_steps = int16_t;

inline constexpr int steps_an_llr = 64;
/// Beyond what any decoder tells apart.
inline constexpr float largest_llr = 500;

/// NaN becomes 0.
std::vector<llr_steps> in_steps(const float* llrs, size_t count);

} // namespace gr::pmod3d
