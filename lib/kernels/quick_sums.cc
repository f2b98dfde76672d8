#include "kernels/quick_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/quick_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// Read as an integer, a float is its own logarithm to within 0.06 nat, apart from these constants.
constexpr float steps_a_nat = 0x1p23F / 0.69314718F;
constexpr float steps_at_one = 127 * 0x1p23F;
/// A likelihood of e^-80, which is still a normal float.
constexpr float fewest_steps = steps_at_one - 80 * steps_a_nat;

HWY_INLINE vfloat as_steps(vfloat value) { return hn::ConvertTo(df, hn::BitCast(di, value)); }

/// Writes each pattern's metric, and returns the best.
HWY_INLINE vfloat find_metrics(const soft_detector::tables& t, vcomplex yh, vcomplex yv,
                               vfloat* metrics) {
    const uint8_t* pattern = t.patterns.data();
    vfloat best = splat(-INFINITY);
    for (const matched_filters::filter& filter : t.bank.filters) {
        const vcomplex z = combine(filter.h, yh, filter.v, yv);
        const vfloat bias = splat(filter.bias);
        vfloat its_best = splat(-INFINITY);
        for (const cfloat& phasor : t.phasors) {
            const vfloat metric = hn::NegMulAdd(z.im, splat(phasor.imag()),
                                                hn::MulAdd(z.re, splat(phasor.real()), bias));
            metrics[*pattern++] = metric;
            its_best = hn::Max(its_best, metric);
        }
        best = hn::Max(best, its_best);
    }
    return best;
}

/// The LLR of the last bit of 2 * `pairs` patterns. Adding each pair's likelihoods drops that bit.
template <class Likelihood>
HWY_INLINE vfloat take_last_bit(vfloat* values, size_t pairs, Likelihood likelihood_of) {
    vfloat zeros = hn::Zero(df), ones = hn::Zero(df);
    for (size_t pair = 0; pair < pairs; ++pair) {
        const vfloat zero = likelihood_of(values[2 * pair]);
        const vfloat one = likelihood_of(values[2 * pair + 1]);
        zeros = zeros + zero;
        ones = ones + one;
        values[pair] = zero + one;
    }
    return (as_steps(ones) - as_steps(zeros)) * splat(1 / steps_a_nat);
}

void quick_sums(const soft_detector::tables& t, const cfloat* h, const cfloat* v, size_t count,
                float* out, size_t stride) {
    const int bits = __builtin_ctz(t.patterns.size());
    const vfloat steps_a_metric = splat(t.llr_scale * steps_a_nat);
    for (size_t i = 0; i < count; i += lanes) {
        const vcomplex yh = load(h + i, count - i);
        const vcomplex yv = load(v + i, count - i);
        vfloat values[256];
        const vfloat best = find_metrics(t, yh, yv, values);
        const vmask usable = hn::IsFinite(yh.re + yh.im + yv.re + yv.im + best);
        const auto rough_exponential = [&](vfloat metric) HWY_ATTR {
            const vfloat steps = hn::MulAdd(metric - best, steps_a_metric, splat(steps_at_one));
            const vfloat bounded =
                hn::IfThenElse(steps > splat(fewest_steps), steps, splat(fewest_steps));
            return hn::BitCast(df, hn::ConvertTo(di, bounded));
        };
        const auto unchanged = [](vfloat likelihood) HWY_ATTR { return likelihood; };
        for (int bit = bits - 1; bit >= 0; --bit) {
            const size_t pairs = size_t(1) << bit;
            const vfloat llr = bit == bits - 1 ? take_last_bit(values, pairs, rough_exponential)
                                               : take_last_bit(values, pairs, unchanged);
            store(hn::IfThenElseZero(usable, llr), out + bit * stride + i, count - i);
        }
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(quick_sums);

void detect_by_quick_sums(const soft_detector::tables& tables, const cfloat* h, const cfloat* v,
                          size_t count, float* llrs, size_t stride) {
    HWY_DYNAMIC_DISPATCH(quick_sums)(tables, h, v, count, llrs, stride);
}

} // namespace gr::pmod3d
#endif
