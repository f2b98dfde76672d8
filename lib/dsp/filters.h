// SIMD kernels for FIR filters and other weighted sums of samples. Outputs must not overlap inputs.
#pragma once

#include "kernels/algebra.h"

#include <cstdint>

namespace gr::pmod3d {

/// out[i] = sum over k of taps[k] in[i + k].
void filter_real(const float* taps, size_t length, const cfloat* in, size_t count, cfloat* out);

/// filter_tile() is filter_real() for exactly tile_outputs outputs. It is faster because several
/// taps share each load. `length` must be a multiple of tile_taps.
inline constexpr size_t tile_taps = 24, tile_outputs = 64;
void filter_tile(const float* taps, size_t length, const cfloat* in, cfloat* out);

/// first[i] = sum over k of weights[k][0] streams[k][i], and second likewise with weights[k][1].
void mix_streams(const std::array<cfloat, 2>* weights, const cfloat* const* streams, size_t length,
                 size_t count, cfloat* first, cfloat* second);

/// to[i] += factor from[i].
void add_scaled(cfloat factor, const cfloat* from, size_t count, cfloat* to);

/// A polyphase filter with `phases` + 1 rows of `length` taps. Each tap is stored twice, once for I
/// and once for Q.
struct filter_bank {
    static constexpr size_t length_multiple = 8;

    const float* taps;
    size_t length;
    size_t phases;
};

/// Polyphase resampling. Output i is at the time t = origin + (first + i) step - dropped, in
/// samples of `in`. It is the dot product of the samples from floor(t) on with the row nearest to
/// frac(t).
void resample(const filter_bank& bank, const cfloat* in, double origin, double step, uint64_t first,
              uint64_t dropped, size_t count, cfloat* out);

} // namespace gr::pmod3d
