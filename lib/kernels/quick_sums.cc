#include "kernels/quick_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/quick_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/psk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// Read as an integer, a float is its own logarithm to within 0.06 nat, apart from constants. So a
// likelihood is made of its logarithm in steps, added to 2^23, which puts them in the lowest bits.
constexpr int unused_bits = 8;
constexpr float steps_an_octave = 1 << (23 - unused_bits);
constexpr float steps_a_nat = steps_an_octave / 0.69314718F;
constexpr float steps_at_one = 0x1p23F + 127 * steps_an_octave;
/// A likelihood of e^-80, which is still a normal float.
constexpr float fewest_steps = steps_at_one - 80 * steps_a_nat;

HWY_INLINE vfloat rough_exponential(vfloat steps) {
    const vint bits = hn::BitCast(di, hn::Max(steps, splat(fewest_steps)));
    return hn::BitCast(df, hn::ShiftLeft<unused_bits>(bits));
}

HWY_INLINE vfloat rough_log_ratio(vfloat above, vfloat below) {
    const vint difference = hn::BitCast(di, above) - hn::BitCast(di, below);
    return hn::ConvertTo(df, difference) * splat(1 / (steps_a_nat * (1 << unused_bits)));
}

/// The filters with their outputs in steps.
std::vector<matched_filters::filter> filters_in_steps(const soft_detector::tables& t) {
    // Beyond this many nats in a metric, its rounding errors could make a likelihood overflow.
    constexpr float most_nats = 3e7F;
    float largest_bias = 1e-30F;
    for (const matched_filters::filter& filter : t.bank.filters)
        largest_bias = std::max(largest_bias, -filter.bias);
    const float scale = std::min(t.llr_scale, most_nats / largest_bias) * steps_a_nat;
    std::vector<matched_filters::filter> filters = t.bank.filters;
    for (matched_filters::filter& filter : filters)
        filter = {filter.h * scale, filter.v * scale, filter.bias * scale};
    return filters;
}

/// Writes each pattern's likelihood, relative to the best. Returns that one's metric.
template <int Bits>
HWY_INLINE vfloat find_likelihoods(const soft_detector::tables& t,
                                   const std::vector<matched_filters::filter>& filters, vcomplex yh,
                                   vcomplex yv, vfloat* HWY_RESTRICT likelihoods) {
    const size_t states = filters.size();
    vfloat re[256 >> Bits], im[256 >> Bits];
    vfloat best = splat(-INFINITY);
    for (size_t l = 0; l < states; ++l) {
        const vcomplex z = combine(filters[l].h, yh, filters[l].v, yv);
        best = hn::Max(best, best_correlation<Bits>(z, splat(filters[l].bias)));
        re[l] = z.re;
        im[l] = z.im;
    }
    const uint8_t* pattern = t.patterns.data();
    const cfloat* phasors = t.phasors.data();
    for (size_t l = 0; l < states; ++l, pattern += 1 << Bits) {
        const vfloat level = splat(filters[l].bias + steps_at_one) - best;
        if constexpr (Bits == 0)
            likelihoods[*pattern] = rough_exponential(level + re[l]);
        // Half a turn on, a Gray label has its first two bits flipped.
        constexpr int opposite = (3 << Bits) / 4;
        for (int label = 0; label < (1 << Bits) / 2; ++label) {
            const vfloat along = hn::NegMulAdd(im[l], splat(phasors[label].imag()),
                                               re[l] * splat(phasors[label].real()));
            likelihoods[pattern[label]] = rough_exponential(level + along);
            likelihoods[pattern[label ^ opposite]] = rough_exponential(level - along);
        }
    }
    return best;
}

/// The LLRs of the last two bits of 4 * `groups` patterns. Adding up each group drops those bits.
HWY_INLINE void take_last_bits(vfloat* likelihoods, size_t groups, vfloat* llrs) {
    vfloat s00 = hn::Zero(df), s01 = s00, s10 = s00, s11 = s00;
    for (size_t group = 0; group < groups; ++group) {
        const vfloat* its = likelihoods + 4 * group;
        s00 = s00 + its[0];
        s01 = s01 + its[1];
        s10 = s10 + its[2];
        s11 = s11 + its[3];
        likelihoods[group] = (its[0] + its[1]) + (its[2] + its[3]);
    }
    llrs[0] = rough_log_ratio(s10 + s11, s00 + s01);
    llrs[1] = rough_log_ratio(s01 + s11, s00 + s10);
}

template <int Bits>
void quick_sums_with(const soft_detector::tables& t, const cfloat* h, const cfloat* v, size_t count,
                     float* out, size_t stride) {
    const int bits = __builtin_ctz(t.patterns.size());
    const std::vector<matched_filters::filter> filters = filters_in_steps(t);
    for (size_t i = 0; i < count; i += lanes) {
        const vcomplex yh = load(h + i, count - i);
        const vcomplex yv = load(v + i, count - i);
        vfloat likelihoods[256], llrs[8];
        const vfloat best = find_likelihoods<Bits>(t, filters, yh, yv, likelihoods);
        for (int bit = bits - 2; bit >= 0; bit -= 2)
            take_last_bits(likelihoods, size_t(1) << bit, llrs + bit);
        if (bits % 2 == 1)
            llrs[0] = rough_log_ratio(likelihoods[1], likelihoods[0]);
        const vmask usable = hn::IsFinite(yh.re + yh.im + yv.re + yv.im + best);
        for (int bit = 0; bit < bits; ++bit)
            store(hn::IfThenElseZero(usable, llrs[bit]), out + bit * stride + i, count - i);
    }
}

void quick_sums(const soft_detector::tables& t, const cfloat* h, const cfloat* v, size_t count,
                float* out, size_t stride) {
    with_phase_bits(t.bank.phase_bits, [&](auto bits) HWY_ATTR {
        quick_sums_with<bits()>(t, h, v, count, out, stride);
    });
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
