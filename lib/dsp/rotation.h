// Turns the phase of runs of samples.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

/// Multiplies both branches by exp(j angles[i]). The outputs may be the inputs.
void rotate(const float* angles, const cfloat* in_h, const cfloat* in_v, size_t count,
            cfloat* out_h, cfloat* out_v);

/// Likewise by exp(j (angle + step i)), for a step of up to about a radian.
void rotate_steadily(double angle, double step, const stream_pair& in, size_t count, cfloat* out_h,
                     cfloat* out_v);

/// Multiplies one stream by exp(j 2 pi (cycles (first + i))). Unlike rotate_steadily(), it gives
/// the same for any cut of the stream. The output may be the input.
void shift_frequency(double cycles, int64_t first, const cfloat* in, size_t count, cfloat* out);

} // namespace gr::pmod3d
