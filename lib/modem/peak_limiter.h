// Keeps a stream of arbitrary symbols within a radio's full scale.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

struct limited_symbols {
    size_t not_finite = 0, clipped = 0;
};

/// Zeroes the symbols that are NaN or infinite. Clips I and Q of any symbol whose pulse alone would
/// exceed full scale.
limited_symbols limit_symbols(dual_samples& symbols);

/// Clips shaped samples, at two per symbol, because the pulses of smaller symbols may still add up
/// to more than full scale. Returns the number of clipped samples, converted to symbol periods.
size_t limit_samples(dual_samples& samples);

/// Clips I and Q to full scale. The samples must be finite, and may have any rate.
void clip_to_full_scale(cfloat* samples, size_t count);

} // namespace gr::pmod3d
