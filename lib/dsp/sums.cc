#include "dsp/sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <numeric>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

#if HWY_TARGET != HWY_SCALAR
/// Returns the sum of the complex numbers that lie interleaved in a vector.
template <class Tag>
HWY_INLINE cfloat sum_pairs(Tag tag, hn::Vec<Tag> pairs) {
    if constexpr (hn::MaxLanes(Tag()) == 2) {
        float parts[2];
        hn::StoreU(pairs, tag, parts);
        return {parts[0], parts[1]};
    } else {
        const hn::Half<Tag> half;
        return sum_pairs(half, hn::LowerHalf(half, pairs) + hn::UpperHalf(half, pairs));
    }
}

/// Accumulates a conj(b) without separating I and Q. The signs of the cross terms are applied only
/// in total().
struct product_sum {
    vfloat straight, crossed;

    HWY_INLINE product_sum() : straight(hn::Zero(df)), crossed(hn::Zero(df)) {}

    HWY_INLINE void add(vfloat a, vfloat b) {
        straight = hn::MulAdd(a, b, straight);
        crossed = hn::MulAdd(a, hn::Shuffle2301(b), crossed);
    }

    HWY_INLINE cfloat total() const {
        const vfloat re = straight + hn::Shuffle2301(straight);
        const vfloat im = crossed - hn::Shuffle2301(crossed);
        return sum_pairs(df, hn::OddEven(im, re));
    }
};
#endif

std::array<cfloat, 4> correlate_pairs(const stream_pair& a, const stream_pair& b, size_t count) {
#if HWY_TARGET == HWY_SCALAR
    std::array<cfloat, 4> sums;
    for (size_t k = 0; k < 4; ++k) {
        for (size_t i = 0; i < count; ++i)
            sums[k] += a[k / 2][i] * std::conj(b[k % 2][i]);
    }
    return sums;
#else
    product_sum hh, hv, vh, vv;
    const auto add_vector = [&](size_t i, size_t left) HWY_ATTR __attribute__((always_inline)) {
        const auto part_of = [&](const cfloat* stream) HWY_ATTR {
            return in_register(load(reinterpret_cast<const float*>(stream) + i, left));
        };
        const vfloat a_h = part_of(a[0]), a_v = part_of(a[1]);
        const vfloat b_h = part_of(b[0]), b_v = part_of(b[1]);
        hh.add(a_h, b_h);
        hv.add(a_h, b_v);
        vh.add(a_v, b_h);
        vv.add(a_v, b_v);
    };
    size_t i = 0;
    for (; i + lanes <= 2 * count; i += lanes)
        add_vector(i, lanes);
    if (i < 2 * count)
        add_vector(i, 2 * count - i);
    return {hh.total(), hv.total(), vh.total(), vv.total()};
#endif
}

cfloat correlate(const cfloat* a, const cfloat* b, size_t count) {
#if HWY_TARGET == HWY_SCALAR
    return correlate_pairs({a, a}, {b, b}, count)[0];
#else
    product_sum products;
    for (size_t i = 0; i < 2 * count; i += lanes)
        products.add(load(reinterpret_cast<const float*>(a) + i, 2 * count - i),
                     load(reinterpret_cast<const float*>(b) + i, 2 * count - i));
    return products.total();
#endif
}

/// Folds sum = term(vector, sum) over the I and Q values of the samples. Four independent sums let
/// the CPU overlap the steps.
template <class Term>
HWY_INLINE vfloat accumulate(const cfloat* samples, size_t count, Term term) {
    const auto* floats = reinterpret_cast<const float*>(samples);
    vfloat a = hn::Zero(df), b = a, c = a, d = a;
    size_t i = 0;
    for (; i + 4 * lanes <= 2 * count; i += 4 * lanes) {
        a = term(hn::LoadU(df, floats + i), a);
        b = term(hn::LoadU(df, floats + i + lanes), b);
        c = term(hn::LoadU(df, floats + i + 2 * lanes), c);
        d = term(hn::LoadU(df, floats + i + 3 * lanes), d);
    }
    a = (a + b) + (c + d);
    for (; i < 2 * count; i += lanes)
        a = term(load(floats + i, 2 * count - i), a);
    return a;
}

float power_sum(const cfloat* samples, size_t count) {
    return sum_lanes(accumulate(samples, count, [](vfloat value, vfloat so_far) HWY_ATTR {
        return hn::MulAdd(value, value, so_far);
    }));
}

cfloat sum(const cfloat* samples, size_t count) {
#if HWY_TARGET == HWY_SCALAR
    return std::accumulate(samples, samples + count, cfloat());
#else
    const auto add = [](vfloat value, vfloat so_far) HWY_ATTR { return value + so_far; };
    return sum_pairs(df, accumulate(samples, count, add));
#endif
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(correlate_pairs);
HWY_EXPORT(correlate);
HWY_EXPORT(power_sum);
HWY_EXPORT(sum);

std::array<cfloat, 4> correlate_pairs(const stream_pair& a, const stream_pair& b, size_t count) {
    return HWY_DYNAMIC_DISPATCH(correlate_pairs)(a, b, count);
}

cfloat correlate(const cfloat* a, const cfloat* b, size_t count) {
    return HWY_DYNAMIC_DISPATCH(correlate)(a, b, count);
}

float power_sum(const cfloat* samples, size_t count) {
    return HWY_DYNAMIC_DISPATCH(power_sum)(samples, count);
}

cfloat sum(const cfloat* samples, size_t count) {
    return HWY_DYNAMIC_DISPATCH(sum)(samples, count);
}

} // namespace gr::pmod3d
#endif
