#include "kernels/stokes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stokes.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

void to_stokes(const cfloat* h, const cfloat* v, size_t count, float* stokes) {
    for (size_t i = 0; i < count; i += lanes) {
        const size_t left = count - i;
        const vcomplex eh = load(h + i, left), ev = load(v + i, left);
        const vcomplex cross = conj_mul(eh, ev);
        float padded[4 * lanes];
        hn::StoreInterleaved4(norm(eh) + norm(ev), norm(eh) - norm(ev), cross.re + cross.re,
                              cross.im + cross.im, df, left < lanes ? padded : stokes + 4 * i);
        if (left < lanes)
            std::copy_n(padded, 4 * left, stokes + 4 * i);
    }
}

/// Given the cosine and sine of an angle in (-pi, pi], returns the cosine and sine of half that
/// angle. The smaller of the two comes from a division, because sqrt(1 - |cos|) would lose half of
/// its digits.
HWY_INLINE vcomplex halve_angle(vfloat cos, vfloat sin) {
    const vfloat larger = hn::Sqrt(hn::MulAdd(hn::Abs(cos), splat(0.5F), splat(0.5F)));
    const vfloat smaller = hn::Abs(sin) / (larger + larger);
    const vmask obtuse = cos < hn::Zero(df);
    const vfloat half_sin = hn::IfThenElse(obtuse, larger, smaller);
    return {hn::IfThenElse(obtuse, smaller, larger),
            hn::IfThenElse(sin < hn::Zero(df), hn::Neg(half_sin), half_sin)};
}

void to_jones(const float* stokes, const cfloat* phasors, size_t count, cfloat* h, cfloat* v) {
    const vfloat zero = hn::Zero(df), one = splat(1.0F);
    for (size_t i = 0; i < count; i += lanes) {
        const size_t left = count - i;
        float padded[4 * lanes];
        if (left < lanes)
            std::fill(std::copy_n(stokes + 4 * i, 4 * left, padded), padded + 4 * lanes, 0.0F);
        vfloat s0, s1, s2, s3;
        hn::LoadInterleaved4(df, left < lanes ? padded : stokes + 4 * i, s0, s1, s2, s3);

        // Dividing by the power keeps the squares from overflowing or underflowing.
        const vfloat unit = hn::IfThenElseZero(s0 > splat(1e-37F), one / s0);
        s1 = s1 * unit, s2 = s2 * unit, s3 = s3 * unit;
        const vfloat ring = hn::Sqrt(norm({s2, s3})), radius = hn::Sqrt(norm({s1, ring}));
        const vmask at_pole = ring == zero, unpolarized = radius == zero;
        const vcomplex elevation = halve_angle(hn::IfThenZeroElse(unpolarized, s1 / radius),
                                               hn::IfThenElse(unpolarized, one, ring / radius));
        const vcomplex azimuth = halve_angle(hn::IfThenElse(at_pole, one, s2 / ring),
                                             hn::IfThenZeroElse(at_pole, s3 / ring));

        const vfloat amplitude = hn::Sqrt(hn::IfThenZeroElse(s0 < zero, s0));
        const vfloat size_h = amplitude * elevation.re, size_v = amplitude * elevation.im;
        const vcomplex phasor = phasors ? load(phasors + i, left) : vcomplex{one, zero};
        store(conj_mul({azimuth.re * size_h, azimuth.im * size_h}, phasor), h + i, left);
        store(mul({azimuth.re * size_v, azimuth.im * size_v}, phasor), v + i, left);
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(to_stokes);
HWY_EXPORT(to_jones);

void stokes_from_jones(const cfloat* h, const cfloat* v, size_t count, float* stokes) {
    HWY_DYNAMIC_DISPATCH(to_stokes)(h, v, count, stokes);
}

void jones_from_stokes(const float* stokes, const cfloat* phasors, size_t count, cfloat* h,
                       cfloat* v) {
    HWY_DYNAMIC_DISPATCH(to_jones)(stokes, phasors, count, h, v);
}

} // namespace gr::pmod3d
#endif
