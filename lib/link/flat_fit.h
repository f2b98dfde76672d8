// Least-squares fits of y = H x + w to known symbols.
#pragma once

#include "link/frame_format.h"

namespace gr::pmod3d {

/// The start of a run on both polarizations.
struct dual_view {
    dual_view(const cfloat* first, const cfloat* second) : h(first), v(second) {}
    dual_view(const dual_samples& run) : h(run.h.data()), v(run.v.data()) {} // NOLINT

    dual_view operator+(size_t offset) const { return {h + offset, v + offset}; }
    jones_vector at(size_t i) const { return {h[i], v[i]}; }

    const cfloat *h, *v;
};

/// The sum of a[i] b[i]^H.
matrix2 cross_moment(dual_view a, dual_view b, size_t count);

/// H, from the sums of y x^H and of x x^H.
matrix2 solve_channel(const matrix2& cross, const matrix2& gram);

struct flat_fit {
    matrix2 channel;
    matrix2 noise; ///< the covariance of w
};

flat_fit fit_flat(dual_view y, dual_view x, size_t count);

/// out[i] = m y[i]. The output may not be the input.
void transform(const matrix2& m, dual_view y, size_t count, cfloat* out_h, cfloat* out_v);

} // namespace gr::pmod3d
