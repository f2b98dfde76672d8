// Least-squares estimation of a frequency-flat channel from known symbols. The model is
//
//     y[i] = H x[i] + w[i]
//
// where x is the transmitted symbol, y the received symbol and w the noise. Each is a vector of the
// two polarizations, and H is a 2x2 matrix. "^H" is the conjugate transpose.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

/// Returns the sum of a[i] b[i]^H over `count` symbols.
matrix2 cross_moment(dual_view a, dual_view b, size_t count);
/// Returns the sum of the first `count` symbols of `run`.
jones_vector total_of(dual_view run, size_t count);

/// Returns H = cross gram^-1, where `cross` is the sum of y x^H and `gram` the sum of x x^H. A
/// singular `gram` is regularized.
matrix2 solve_channel(const matrix2& cross, const matrix2& gram);

struct flat_fit {
    matrix2 channel;
    matrix2 noise; ///< the covariance of w
};
/// Estimates H and the noise covariance from `count` symbols.
flat_fit fit_flat(dual_view y, dual_view x, size_t count);

/// Like fit_flat(), but for an H that changes linearly with time. It returns H at the middle of the
/// symbols. The change of H does not count as noise.
flat_fit fit_moving(dual_view y, dual_view x, size_t count);

/// Returns the inverse of a noise covariance. A singular covariance is regularized first.
matrix2 precision_of(const matrix2& noise);

/// Computes out[i] = m y[i] for `count` symbols. The output must not overlap the input.
void transform(const matrix2& m, dual_view y, size_t count, cfloat* out_h, cfloat* out_v);

} // namespace gr::pmod3d
