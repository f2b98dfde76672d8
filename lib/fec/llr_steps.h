// Quantised LLRs, as the decoders take them: 16-bit integers that are positive for 1. They take
// half the memory of floats, which lets a long frame stay in the cache.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::pmod3d {

using llr_steps = int16_t;

inline constexpr int steps_per_llr = 64;
/// LLRs are clipped at this magnitude, which is far beyond what any decoder distinguishes.
inline constexpr float largest_llr = 500;

/// Quantises LLRs. NaN becomes 0.
std::vector<llr_steps> in_steps(const float* llrs, size_t count);

} // namespace gr::pmod3d
