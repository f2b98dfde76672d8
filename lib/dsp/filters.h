// Weighted sums of runs of samples. Outputs may not overlap inputs.
#pragma once

#include "kernels/algebra.h"

#include <cstdint>

namespace gr::pmod3d {

/// out[i] = sum over k of taps[k] in[i + k].
void filter_real(const float* taps, size_t length, const cfloat* in, size_t count, cfloat* out);

/// As filter_real, but quicker for its one count, as several taps share each load. The length is a
/// multiple of tile_taps.
inline constexpr size_t tile_taps = 24, tile_outputs = 64;
void filter_tile(const float* taps, size_t length, const cfloat* in, cfloat* out);

/// first[i] = sum over k of weights[k][0] streams[k][i], and second likewise with weights[k][1].
void mix_streams(const std::array<cfloat, 2>* weights, const cfloat* const* streams, size_t length,
                 size_t count, cfloat* first, cfloat* second);

/// to[i] += factor from[i].
void add_scaled(cfloat factor, const cfloat* from, size_t count, cfloat* to);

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
