// Least-squares fits of y = H x + w to known symbols.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

/// The sum of a[i] b[i]^H.
matrix2 cross_moment(dual_view a, dual_view b, size_t count);
jones_vector total_of(dual_view run, size_t count);

/// H, from the sums of y x^H and of x x^H.
matrix2 solve_channel(const matrix2& cross, const matrix2& gram);

struct flat_fit {
    matrix2 channel;
    matrix2 noise; ///< the covariance of w
};
flat_fit fit_flat(dual_view y, dual_view x, size_t count);

/// The same for an H that moves along a line, as it is at the middle. The noise is then free of the
/// motion.
flat_fit fit_moving(dual_view y, dual_view x, size_t count);

/// The inverse of a noise's covariance, made safe for any.
matrix2 precision_of(const matrix2& noise);

/// out[i] = m y[i]. The output may not be the input.
void transform(const matrix2& m, dual_view y, size_t count, cfloat* out_h, cfloat* out_v);

} // namespace gr::pmod3d
