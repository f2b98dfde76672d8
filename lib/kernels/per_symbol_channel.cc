#include "kernels/per_symbol_channel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/per_symbol_channel.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

struct vmatrix {
    vcomplex hh, hv, vh, vv;
};

/// Calls visit(index, left, matrices, h, v) for each vector of symbols.
template <class Visitor>
HWY_INLINE void for_each_vector(symbols_and_matrices in, Visitor visit) {
    // Each matrix entry is gathered for a whole batch first, because a vector load stalls on
    // recent, narrower stores.
    constexpr size_t batch = 128;
    cfloat entries[4][batch];
    for (size_t first = 0; first < in.count; first += batch) {
        const size_t size = std::min(batch, in.count - first);
        for (size_t i = 0; i < size; ++i)
            for (size_t k = 0; k < 4; ++k)
                std::memcpy(&entries[k][i], in.matrices + 4 * (first + i) + k, sizeof(cfloat));
        for (size_t i = 0; i < size; i += lanes) {
            const size_t left = size - i;
            const vmatrix m{load(entries[0] + i, left), load(entries[1] + i, left),
                            load(entries[2] + i, left), load(entries[3] + i, left)};
            visit(first + i, left, m, load(in.h + first + i, left), load(in.v + first + i, left));
        }
    }
}

HWY_INLINE vcomplex negated(vcomplex a) { return {hn::Neg(a.re), hn::Neg(a.im)}; }

/// conj(a) b + conj(c) d
HWY_INLINE vcomplex inner(vcomplex a, vcomplex b, vcomplex c, vcomplex d) {
    return mul_add({c.re, hn::Neg(c.im)}, d, conj_mul(a, b));
}

/// Multiplies each symbol by its matrix, or by the matrix's adjugate, which is its inverse up to a
/// factor.
void multiply_each(symbols_and_matrices in, bool by_adjugate, cfloat* out_h, cfloat* out_v) {
    for_each_vector(in, [&](size_t i, size_t left, vmatrix m, vcomplex h, vcomplex v) HWY_ATTR {
        if (by_adjugate)
            m = {m.vv, negated(m.hv), negated(m.vh), m.hh};
        store(mul_add(m.hv, v, mul(m.hh, h)), out_h + i, left);
        store(mul_add(m.vv, v, mul(m.vh, h)), out_v + i, left);
    });
}

/// Writes u = H^H Q y, and G = H^H Q H as gram_planes that are `stride` apart.
void match_each(symbols_and_matrices in, std::array<cfloat, 4> q, cfloat* out_h, cfloat* out_v,
                float* grams, size_t stride) {
    for_each_vector(in, [&](size_t i, size_t left, vmatrix m, vcomplex h, vcomplex v) HWY_ATTR {
        const vmatrix w{combine(q[0], m.hh, q[1], m.vh), combine(q[0], m.hv, q[1], m.vv),
                        combine(q[2], m.hh, q[3], m.vh), combine(q[2], m.hv, q[3], m.vv)};
        store(inner(w.hh, h, w.vh, v), out_h + i, left);
        store(inner(w.hv, h, w.vv, v), out_v + i, left);
        const vcomplex upper = inner(w.hh, m.hv, w.vh, m.vv);
        store(inner(w.hh, m.hh, w.vh, m.vh).re, grams + i, left);
        store(inner(w.hv, m.hv, w.vv, m.vv).re, grams + stride + i, left);
        store(upper.re, grams + 2 * stride + i, left);
        store(upper.im, grams + 3 * stride + i, left);
    });
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(multiply_each);
HWY_EXPORT(match_each);

namespace {

constexpr size_t batch = 1024;

struct matched_batch {
    /// The index of the batch's first symbol.
    size_t first;
    symbols_and_matrices got;
    /// The H and V components of u = H^H R^-1 y.
    const cfloat *h, *v;
    gram_planes grams;
};

/// `weighting` is R^-1 times any positive number.
template <class Visitor>
void for_each_batch(symbols_and_matrices got, const matrix2& weighting, Visitor visit) {
    std::array<cfloat, 4> q{};
    std::copy(weighting.begin(), weighting.end(), q.begin());
    alignas(64) cfloat h[batch], v[batch];
    alignas(64) float grams[4][batch];
    for (size_t first = 0; first < got.count; first += batch) {
        const symbols_and_matrices part{got.h + first, got.v + first, got.matrices + 4 * first,
                                        std::min(batch, got.count - first)};
        HWY_DYNAMIC_DISPATCH(match_each)(part, q, h, v, grams[0], batch);
        visit(matched_batch{first, part, h, v, {grams[0], grams[1], grams[2], grams[3]}});
    }
}

/// R^-1, split into a factor and a matrix with entries of order 1, so that no SNR overflows a
/// float.
struct noise_precision {
    double factor;
    matrix2 weighting;

    explicit noise_precision(const matrix2& covariance) {
        require_covariance(covariance, "noise_covariance");
        const matrix2 white = whitener(covariance);
        factor = energy(white) / 2;
        weighting = scaled(multiply(adjoint(white), white), 1 / factor);
    }
};

} // namespace

void apply_matrices(symbols_and_matrices sent, cfloat* out_h, cfloat* out_v) {
    HWY_DYNAMIC_DISPATCH(multiply_each)(sent, false, out_h, out_v);
}

void detect_joint(const symbol_set& symbols, symbols_and_matrices got, const matrix2& covariance,
                  uint8_t* sphere, uint8_t* phase) {
    const joint_detector detector(symbols, identity_matrix);
    for_each_batch(got, noise_precision(covariance).weighting, [&](const matched_batch& u) {
        detector.detect(u.h, u.v, u.got.count, sphere + u.first, phase + u.first, &u.grams);
    });
}

void detect_cascade(const constellation& c, symbols_and_matrices got,
                    const cascade_options& options, uint8_t* sphere, uint8_t* phase) {
    const cascade_detector detector(c, identity_matrix, {});
    std::vector<cfloat> h(batch), v(batch);
    for_each_batch(got, options.weighting(), [&](const matched_batch& u) {
        cascade_detector::inputs for_state{u.got.h, u.got.v};
        if (options.equalize) {
            // The adjugate serves as the inverse, because a common factor does not change a
            // polarization.
            HWY_DYNAMIC_DISPATCH(multiply_each)(u.got, true, h.data(), v.data());
            for_state = {h.data(), v.data()};
        }
        detector.detect(for_state, {u.h, u.v}, u.got.count, sphere + u.first, phase + u.first);
    });
}

void detect_soft(const symbol_set& symbols, symbols_and_matrices got, const matrix2& covariance,
                 llr_rule rule, const float* priors, float* llrs) {
    const noise_precision noise(covariance);
    const soft_detector detector(symbols, identity_matrix, 10 * std::log10(noise.factor), rule);
    for_each_batch(got, noise.weighting, [&](const matched_batch& u) {
        const size_t first_bit = u.first * symbols.bits();
        detector.detect(u.h, u.v, u.got.count, {priors ? priors + first_bit : nullptr, &u.grams},
                        llrs + first_bit);
    });
}

} // namespace gr::pmod3d
#endif
