// How much a two-branch signal looks like the preamble: one segment, repeated with its signs.
#pragma once

#include "frame/preamble.h"

namespace gr::pmod3d {

inline constexpr size_t repetition_period = 2 * preamble_segment; ///< samples
inline constexpr size_t repetitions = preamble_segments;
inline constexpr size_t repetition_batch = 1024;

/// Adds one branch's normalised correlation to re[i] and im[i], for each start i below `count`:
/// size 1 for clean repeats at any gain, and the angle by which the carrier turns in a period.
///
/// `count` is at most repetition_batch and a multiple of 16. It reads count + 192 samples.
void add_repetition(const cfloat* samples, size_t count, float* re, float* im);

/// The first i at which re[i]^2 + im[i]^2 exceeds `threshold`, or `count`.
size_t find_above(const float* re, const float* im, size_t count, float threshold);

} // namespace gr::pmod3d
