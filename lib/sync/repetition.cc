#include "sync/repetition.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/repetition.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// Replaces each value by the sum of the 16 that start there. It reads 32 past `count`.
HWY_INLINE void sum_periods(float* values, size_t count) {
    for (const size_t gap : {1, 4}) {
        const size_t needed = gap == 1 ? count + 16 : count;
        for (size_t i = 0; i < needed; i += lanes) {
            const float* at = values + i;
            store((hn::LoadU(df, at) + hn::LoadU(df, at + gap)) +
                      (hn::LoadU(df, at + 2 * gap) + hn::LoadU(df, at + 3 * gap)),
                  values + i);
        }
    }
}

void add_repetition(const cfloat* samples, size_t count, float* re, float* im) {
    constexpr size_t period = repetition_period, span = period * repetitions;
    HWY_ALIGN_MAX float lag_re[repetition_batch + span + 32], lag_im[repetition_batch + span + 32],
        power[repetition_batch + span + 32];
    const size_t total = count + span;
    for (size_t i = 0; i < total; i += lanes) {
        const vcomplex now = load(samples + i);
        const vcomplex lag =
            i + period < total ? conj_mul(now, load(samples + i + period)) : splat(cfloat());
        store(lag.re, lag_re + i);
        store(lag.im, lag_im + i);
        store(norm(now), power + i);
    }
    for (float* values : {lag_re, lag_im, power}) {
        std::fill_n(values + total, 32, 0.0F);
        sum_periods(values, total - period);
    }
    for (size_t i = 0; i < count; i += lanes) {
        vcomplex sum = splat(cfloat());
        // Dividing by the r.m.s. of the segments' powers, not their mean, keeps the edge of a
        // burst from passing for a preamble.
        vfloat squares = splat(1e-37F);
#pragma GCC unroll 12
        for (size_t k = 0; k < repetitions; ++k) {
            const size_t at = i + k * period;
            squares = hn::MulAdd(hn::Load(df, power + at), hn::Load(df, power + at), squares);
            if (k + 1 == repetitions)
                break;
            const vcomplex lag{hn::Load(df, lag_re + at), hn::Load(df, lag_im + at)};
            sum = preamble_sign_steps[k] > 0 ? vcomplex{sum.re + lag.re, sum.im + lag.im}
                                             : vcomplex{sum.re - lag.re, sum.im - lag.im};
        }
        const vfloat scale =
            splat(std::sqrt(float(repetitions)) / (repetitions - 1)) / hn::Sqrt(squares);
        store(hn::MulAdd(sum.re, scale, hn::LoadU(df, re + i)), re + i);
        store(hn::MulAdd(sum.im, scale, hn::LoadU(df, im + i)), im + i);
    }
}

size_t find_above(const float* re, const float* im, size_t count, float threshold) {
    for (size_t i = 0; i < count; i += lanes) {
        const vfloat size = norm({load(re + i, count - i), load(im + i, count - i)});
        const intptr_t lane = hn::FindFirstTrue(df, size > splat(threshold));
        if (lane >= 0)
            return i + lane;
    }
    return count;
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(add_repetition);
HWY_EXPORT(find_above);

void add_repetition(const cfloat* samples, size_t count, float* re, float* im) {
    HWY_DYNAMIC_DISPATCH(add_repetition)(samples, count, re, im);
}

size_t find_above(const float* re, const float* im, size_t count, float threshold) {
    return HWY_DYNAMIC_DISPATCH(find_above)(re, im, count, threshold);
}

} // namespace gr::pmod3d
#endif
