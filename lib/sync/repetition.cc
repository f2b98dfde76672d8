#include "sync/repetition.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/repetition.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

constexpr size_t period = repetition_period / repetition_step, span = period * repetitions;
static_assert(period == 8 && repetition_step == 2);

/// Replaces each value by the sum of the 8 values that start there. It reads 32 values past
/// `count`.
HWY_INLINE void sum_periods(float* values, size_t count) {
    for (size_t i = 0; i < count + 16; i += lanes) {
        const float* at = values + i;
        store((hn::LoadU(df, at) + hn::LoadU(df, at + 1)) +
                  (hn::LoadU(df, at + 2) + hn::LoadU(df, at + 3)),
              values + i);
    }
    for (size_t i = 0; i < count; i += lanes)
        store(hn::LoadU(df, values + i) + hn::LoadU(df, values + i + 4), values + i);
}

struct sample_pairs {
    vcomplex even, odd;

    HWY_INLINE explicit sample_pairs(const cfloat* samples) {
        hn::LoadInterleaved4(df, reinterpret_cast<const float*>(samples), even.re, even.im, odd.re,
                             odd.im);
    }
};

void add_repetition(const cfloat* samples, size_t count, float* re, float* im) {
    constexpr size_t room = repetition_batch + span + 64;
    HWY_ALIGN_MAX float lag_re[room], lag_im[room], power[room];
    const size_t total = count + span;
    for (size_t i = 0; i < total; i += lanes) {
        const sample_pairs now(samples + 2 * i);
        const sample_pairs later(samples + 2 * (i + period));
        const vcomplex even = conj_mul(now.even, later.even), odd = conj_mul(now.odd, later.odd);
        store(even.re + odd.re, lag_re + i);
        store(even.im + odd.im, lag_im + i);
        store(norm(now.even) + norm(now.odd), power + i);
    }
    for (float* values : {lag_re, lag_im, power}) {
        std::fill_n(values + total, 32, 0.0F);
        sum_periods(values, total - period);
    }
    for (size_t i = 0; i < count; i += lanes) {
        vcomplex sum = splat(cfloat());
        // Dividing by the r.m.s. of the segments' powers, instead of their mean, keeps the edge of
        // a burst from being mistaken for a preamble.
        vfloat squares = splat(1e-37F);
#pragma GCC unroll 12
        for (size_t k = 0; k < repetitions; ++k) {
            const size_t at = i + k * period;
            const vfloat its_power = in_register(hn::LoadU(df, power + at));
            squares = hn::MulAdd(its_power, its_power, squares);
            if (k + 1 == repetitions)
                break;
            const vcomplex lag{hn::LoadU(df, lag_re + at), hn::LoadU(df, lag_im + at)};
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
