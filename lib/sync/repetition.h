// The delay-and-correlate detector behind the preamble search.
//
// The preamble is one segment of 8 symbols, sent 12 times with known sign changes. The detector
// correlates each segment with the next, undoes the sign change between them, adds the 11
// correlations, and normalises the sum by the signal's power. The complex result for one start
// position is its "score". Samples are at two per symbol.
#pragma once

#include "frame/preamble.h"

namespace gr::pmod3d {

/// The length of one segment, in samples.
inline constexpr size_t repetition_period = 2 * preamble_segment;
inline constexpr size_t repetitions = preamble_segments;
/// A score is computed only for every second sample, because the peak of the scores is a period
/// wide.
inline constexpr size_t repetition_step = 2;
/// The largest number of scores that one call computes.
inline constexpr size_t repetition_batch = 1024;
/// The padding, in samples, that SIMD loads need after the input.
inline constexpr size_t repetition_slack = 48;

/// Computes `count` scores for one receive channel (H or V), and adds them to re[i] and im[i].
/// Score i is for a preamble that starts at samples[2 i]. For a noiseless preamble at any gain, its
/// magnitude is 1, and its angle is the carrier's phase advance over one segment.
///
/// `count` must not exceed repetition_batch. The scores depend on 2 * count + 192 samples. The
/// function reads up to repetition_slack samples beyond those, and may modify up to 15 scores
/// beyond `count`.
void add_repetition(const cfloat* samples, size_t count, float* re, float* im);

/// Returns the first i at which re[i]^2 + im[i]^2 exceeds `threshold`, or `count` if there is none.
size_t find_above(const float* re, const float* im, size_t count, float threshold);

} // namespace gr::pmod3d
