// The bias term of each state's detection metric, -|H state|^2 / 2, for one SIMD vector of symbols.
// Highway includes this file once for each SIMD target, so the include guard toggles.
#if defined(PMOD3D_BIASES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PMOD3D_BIASES_INL_H
#undef PMOD3D_BIASES_INL_H
#else
#define PMOD3D_BIASES_INL_H
#endif

#include "kernels/detection.h"
#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// The biases for a constant H: the one for which the matched filters were built.
class fixed_biases {
public:
    explicit fixed_biases(const matched_filters& bank) : d_filters(bank.filters.data()) {}

    HWY_INLINE void move_to(size_t /*symbol*/, size_t /*left*/) {}
    HWY_INLINE vfloat of(size_t state) const { return splat(d_filters[state].bias); }

private:
    const matched_filters::filter* d_filters;
};

/// The biases for an H that differs from symbol to symbol.
class varying_biases {
public:
    varying_biases(const matched_filters& bank, const gram_planes& grams)
        : d_weights(bank.gram_weights()), d_planes(grams) {}

    /// Loads the Gram matrices from `symbol` on. `left` is the number of symbols from there to the
    /// end of the planes.
    HWY_INLINE void move_to(size_t symbol, size_t left) {
        for (size_t k = 0; k < d_planes.size(); ++k)
            d_gram[k] = load(d_planes[k] + symbol, left);
    }
    HWY_INLINE vfloat of(size_t state) const {
        vfloat bias = d_gram[0] * splat(d_weights[state][0]);
        for (size_t k = 1; k < d_planes.size(); ++k)
            bias = hn::MulAdd(d_gram[k], splat(d_weights[state][k]), bias);
        return bias;
    }

private:
    vfloat d_gram[4];
    std::vector<std::array<float, 4>> d_weights;
    gram_planes d_planes;
};

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
