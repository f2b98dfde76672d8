// Keeps a stream of arbitrary symbols within a radio's full scale.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

struct limited_symbols {
    size_t not_finite = 0, clipped = 0;
};

/// Makes zeros of the symbols that are NaN or infinite, and clips I and Q of those whose own pulse
/// would pass full scale.
limited_symbols limit_symbols(dual_samples& symbols);

/// Smaller symbols may still add up to more than full scale. This clips their samples, which come
/// at two per symbol, and returns in how many symbols' time it did.
size_t limit_samples(dual_samples& samples);

/// For finite samples at any rate.
void clip_to_full_scale(cfloat* samples, size_t count);

} // namespace gr::pmod3d
