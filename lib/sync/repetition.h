// How much a two-branch signal looks like the preamble: one segment, repeated with its signs.
#pragma once

#include "frame/preamble.h"

namespace gr::pmod3d {

inline constexpr size_t repetition_period = 2 * preamble_segment; ///< samples
inline constexpr size_t repetitions = preamble_segments;
/// Scores are for every second sample, as their peak is a period wide.
inline constexpr size_t repetition_step = 2;
inline constexpr size_t repetition_batch = 1024; ///< scores
inline constexpr size_t repetition_slack = 48;

/// Adds one branch's normalised correlation to re[i] and im[i], for each score i below `count`:
/// size 1 for clean repeats at any gain, and the angle by which the carrier turns in a period.
///
/// `count` is at most repetition_batch. It uses 2 count + 192 samples, and touches repetition_slack
/// more, as well as up to 15 more scores.
void add_repetition(const cfloat* samples, size_t count, float* re, float* im);

/// The first i at which re[i]^2 + im[i]^2 exceeds `threshold`, or `count`.
size_t find_above(const float* re, const float* im, size_t count, float threshold);

} // namespace gr::pmod3d
