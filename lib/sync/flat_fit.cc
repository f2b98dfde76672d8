#include "sync/flat_fit.h"

#include "dsp/filters.h"
#include "dsp/sums.h"

namespace gr::pmod3d {

matrix2 cross_moment(dual_view a, dual_view b, size_t count) {
    const std::array<cfloat, 4> sums = correlate_pairs({a.h, a.v}, {b.h, b.v}, count);
    return {sums[0], sums[1], sums[2], sums[3]};
}

jones_vector total_of(dual_view run, size_t count) {
    return {sum(run.h, count), sum(run.v, count)};
}

matrix2 solve_channel(const matrix2& cross, const matrix2& gram) {
    // If all symbols have the same polarization, the Gram matrix is singular. A small ridge still
    // gives the channel for that polarization.
    const double ridge = 1e-4 * real_trace(gram);
    const bool is_singular = determinant(gram).real() < ridge * real_trace(gram);
    const matrix2 safe = is_singular ? add(gram, identity_matrix, ridge) : gram;
    return scaled(multiply(cross, adjugate(safe)), 1 / std::max(determinant(safe).real(), 1e-3));
}

flat_fit fit_flat(dual_view y, dual_view x, size_t count) {
    const matrix2 cross = cross_moment(y, x, count);
    const matrix2 channel = solve_channel(cross, cross_moment(x, x, count));
    const matrix2 power = cross_moment(y, y, count);
    const matrix2 unexplained = subtract(power, multiply(channel, adjoint(cross)));
    // That difference is only as precise as the 32-bit sums, so their rounding error is added as a
    // floor.
    constexpr double rounding = 2e-6;
    const matrix2 residual = add(unexplained, {power[0], 0.0, 0.0, power[3]}, rounding);
    return {channel, scaled(residual, 1.0 / double(count - 2))};
}

flat_fit fit_moving(dual_view y, dual_view x, size_t count) {
    dual_samples ramp;
    ramp.resize(count);
    for (size_t n = 0; n < count; ++n) {
        const float time = (4 * float(n) + 2) / float(count) - 2;
        ramp.h[n] = time * x.h[n];
        ramp.v[n] = time * x.v[n];
    }
    // The ramp is made orthogonal to x, and the slope of H is fitted to that orthogonal part.
    const flat_fit still = fit_flat(y, x, count);
    const matrix2 shared = cross_moment(x, ramp, count);
    const matrix2 ramp_by_x = solve_channel(adjoint(shared), cross_moment(x, x, count));
    const matrix2 gram = subtract(cross_moment(ramp, ramp, count), multiply(ramp_by_x, shared));
    const matrix2 cross = subtract(cross_moment(y, ramp, count), multiply(still.channel, shared));
    const matrix2 slope = solve_channel(cross, gram);
    const matrix2 residual =
        subtract(scaled(still.noise, double(count - 2)), multiply(slope, adjoint(cross)));
    return {subtract(still.channel, multiply(slope, ramp_by_x)),
            scaled(residual, 1.0 / double(count - 4))};
}

matrix2 precision_of(const matrix2& noise) {
    const matrix2 white = whitener(noise);
    return multiply(adjoint(white), white);
}

void transform(const matrix2& m, dual_view y, size_t count, cfloat* out_h, cfloat* out_v) {
    const std::array<cfloat, 2> weights[2] = {{cfloat(m[0]), cfloat(m[2])},
                                              {cfloat(m[1]), cfloat(m[3])}};
    const cfloat* streams[2] = {y.h, y.v};
    mix_streams(weights, streams, 2, count, out_h, out_v);
}

} // namespace gr::pmod3d
