// Phase rotation and frequency shifts of sample arrays.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

/// Multiplies both branches by exp(j angles[i]). The outputs may be the inputs.
void rotate(const float* angles, const cfloat* in_h, const cfloat* in_v, size_t count,
            cfloat* out_h, cfloat* out_v);

/// Multiplies both branches by exp(j (angle + step i)). `step` may be up to about one radian per
/// sample. The outputs may be the inputs.
void rotate_steadily(double angle, double step, const stream_pair& in, size_t count, cfloat* out_h,
                     cfloat* out_v);

/// Multiplies sample i of one stream by exp(j 2 pi cycles (first + i)), where `cycles` is in cycles
/// per sample. Unlike that of rotate_steadily(), the result does not depend on how the stream is
/// split into calls. The output may be the input.
void shift_frequency(double cycles, int64_t first, const cfloat* in, size_t count, cfloat* out);

} // namespace gr::pmod3d
