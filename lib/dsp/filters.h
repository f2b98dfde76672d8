// Linear operations on runs of samples. Outputs may not overlap inputs, unless stated.
#pragma once

#include "kernels/algebra.h"

#include <cstdint>

namespace gr::pmod3d {

/// out[i] = sum over k of taps[k] in[i + k].
void filter_real(const float* taps, size_t length, const cfloat* in, size_t count, cfloat* out);

/// As filter_real, but quicker for its one size, at which several taps share each load.
inline constexpr size_t tile_taps = 24, tile_outputs = 64;
void filter_tile(const float* taps, const cfloat* in, cfloat* out);

/// first[i] = sum over k of weights[k][0] streams[k][i], and second likewise with weights[k][1].
void mix_streams(const std::array<cfloat, 2>* weights, const cfloat* const* streams, size_t length,
                 size_t count, cfloat* first, cfloat* second);

using stream_pair = std::array<const cfloat*, 2>;

/// The sum of a[r][i] conj(b[c][i]), at index 2 r + c.
std::array<cfloat, 4> correlate_pairs(const stream_pair& a, const stream_pair& b, size_t count);

/// The sum of a[i] conj(b[i]).
cfloat correlate(const cfloat* a, const cfloat* b, size_t count);

/// to[i] += factor from[i].
void add_scaled(cfloat factor, const cfloat* from, size_t count, cfloat* to);

float power_sum(const cfloat* samples, size_t count);

cfloat sum(const cfloat* samples, size_t count);

// Between two runs of `count` samples, and one in which they alternate.
void interleave(const cfloat* even, const cfloat* odd, size_t count, cfloat* both);
void deinterleave(const cfloat* both, size_t count, cfloat* even, cfloat* odd);

/// Multiplies both branches by exp(j angles[i]). The outputs may be the inputs.
void rotate(const float* angles, const cfloat* in_h, const cfloat* in_v, size_t count,
            cfloat* out_h, cfloat* out_v);

/// Likewise by exp(j (angle + step i)), for a step of up to about a radian.
void turn_steadily(double angle, double step, const stream_pair& in, size_t count, cfloat* out_h,
                   cfloat* out_v);

/// The powers of larger parts could overflow.
inline constexpr float largest_usable = 1e8F;

/// Copies samples, with zeros for those that are not finite or too large.
/// The output may be the input.
void copy_usable(const cfloat* in, size_t count, cfloat* out);

/// A polyphase filter: `phases` + 1 rows of `length` taps, each tap twice over, for I and for Q.
struct filter_bank {
    static constexpr size_t length_multiple = 8;

    const float* taps;
    size_t length;
    size_t phases;
};

/// out[i] filters the samples from floor(t) on with the row nearest to frac(t), where
/// t = origin + (first + i) step - dropped.
void resample(const filter_bank& bank, const cfloat* in, double origin, double step, uint64_t first,
              uint64_t dropped, size_t count, cfloat* out);

} // namespace gr::pmod3d
