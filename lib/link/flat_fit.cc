#include "link/flat_fit.h"

#include "kernels/filters.h"

namespace gr::pmod3d {

matrix2 cross_moment(dual_view a, dual_view b, size_t count) {
    const std::array<cfloat, 4> sums = correlate_pairs({a.h, a.v}, {b.h, b.v}, count);
    return {sums[0], sums[1], sums[2], sums[3]};
}

matrix2 solve_channel(const matrix2& cross, const matrix2& gram) {
    return scaled(multiply(cross, adjugate(gram)), 1 / std::max(determinant(gram).real(), 1e-3));
}

flat_fit fit_flat(dual_view y, dual_view x, size_t count) {
    const matrix2 cross = cross_moment(y, x, count);
    const matrix2 channel = solve_channel(cross, cross_moment(x, x, count));
    const matrix2 power = cross_moment(y, y, count);
    // The difference is only as precise as the 32-bit sums.
    const matrix2 rounding{power[0], 0.0, 0.0, power[3]};
    const matrix2 residual = add(add(power, multiply(channel, adjoint(cross)), -1), rounding, 2e-6);
    return {channel, scaled(residual, 1.0 / double(count - 2))};
}

void transform(const matrix2& m, dual_view y, size_t count, cfloat* out_h, cfloat* out_v) {
    const std::array<cfloat, 2> weights[2] = {{cfloat(m[0]), cfloat(m[2])},
                                              {cfloat(m[1]), cfloat(m[3])}};
    const cfloat* streams[2] = {y.h, y.v};
    mix_streams(weights, streams, 2, count, out_h, out_v);
}

} // namespace gr::pmod3d
