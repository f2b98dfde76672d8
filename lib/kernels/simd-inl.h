// The SIMD vector types, complex arithmetic on them, and loads and stores that stop at the end of
// an array.
// Highway includes this file once for each SIMD target, so the include guard toggles.
#if defined(PMOD3D_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PMOD3D_SIMD_INL_H
#undef PMOD3D_SIMD_INL_H
#else
#define PMOD3D_SIMD_INL_H
#endif

#include "kernels/algebra.h"

#include <hwy/highway.h>

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using float_tag = hn::ScalableTag<float>;
using int_tag = hn::RebindToSigned<float_tag>;
using uint_tag = hn::RebindToUnsigned<float_tag>;
using vfloat = hn::Vec<float_tag>;
using vint = hn::Vec<int_tag>;
using vuint = hn::Vec<uint_tag>;
using vmask = hn::Mask<float_tag>;

constexpr float_tag df;
constexpr int_tag di;
constexpr uint_tag du;
constexpr size_t lanes = hn::MaxLanes(df);

struct vcomplex {
    vfloat re, im;
};

HWY_INLINE vfloat splat(float value) { return hn::Set(df, value); }
HWY_INLINE vcomplex splat(cfloat value) { return {splat(value.real()), splat(value.imag())}; }

/// Forces a value into a register. Otherwise GCC reloads it for each use, which is slow if it
/// straddles two cache lines.
HWY_INLINE vfloat in_register(vfloat value) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
    asm("" : "+v"(value.raw));
#endif
    return value;
}

HWY_INLINE vcomplex mul(vcomplex a, vcomplex b) {
    return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}
/// a b + c
HWY_INLINE vcomplex mul_add(vcomplex a, vcomplex b, vcomplex c) {
    return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
            hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}
/// conj(a) b
HWY_INLINE vcomplex conj_mul(vcomplex a, vcomplex b) {
    return {hn::MulAdd(a.im, b.im, a.re * b.re), hn::NegMulAdd(a.im, b.re, a.re * b.im)};
}
HWY_INLINE vfloat norm(vcomplex a) { return hn::MulAdd(a.re, a.re, a.im * a.im); }
/// first h + second v
HWY_INLINE vcomplex combine(cfloat first, vcomplex h, cfloat second, vcomplex v) {
    return mul_add(splat(second), v, mul(splat(first), h));
}
HWY_INLINE vcomplex choose(vmask first, vcomplex a, vcomplex b) {
    return {hn::IfThenElse(first, a.re, b.re), hn::IfThenElse(first, a.im, b.im)};
}
HWY_INLINE float sum_lanes(vfloat v) { return hn::GetLane(hn::SumOfLanes(df, v)); }

#if HWY_TARGET != HWY_SCALAR
/// j times each of the complex numbers that lie interleaved in a vector.
HWY_INLINE vfloat times_j(vfloat pairs) {
    return hn::Xor(hn::Shuffle2301(pairs), hn::OddEven(splat(0.0F), splat(-0.0F)));
}
#endif

/// Returns exp(j angle), accurate to 3e-7 for angles of a few cycles.
HWY_INLINE vcomplex unit_phasor(vfloat angle) {
    // Taylor series, within pi/2 either side of the nearest multiple of pi.
    const vint half_turns = hn::NearestInt(angle * splat(float(1 / pi)));
    const vfloat multiple = hn::ConvertTo(df, half_turns);
    const vfloat x = hn::NegMulAdd(multiple, splat(float(pi - 3.140625)),
                                   hn::NegMulAdd(multiple, splat(3.140625F), angle));
    const vfloat square = x * x;
    vfloat cos = splat(1.0F / 479001600), sin = splat(-1.0F / 39916800);
    for (const float term : {-1.0F / 3628800, 1.0F / 40320, -1.0F / 720, 1.0F / 24, -0.5F, 1.0F})
        cos = hn::MulAdd(cos, square, splat(term));
    for (const float term : {1.0F / 362880, -1.0F / 5040, 1.0F / 120, -1.0F / 6, 1.0F})
        sin = hn::MulAdd(sin, square, splat(term));
    const vfloat sign = hn::BitCast(df, hn::ShiftLeft<31>(half_turns));
    return {hn::Xor(cos, sign), hn::Xor(sin * x, sign)};
}

/// Returns -log(u) for a positive, normal float u, with a relative error of 2e-7. Highway's
/// logarithm accepts any input, but costs twice as much.
HWY_INLINE vfloat minus_log(vfloat u) {
    // u = m 2^e with m within a factor sqrt(2) of 1, and log m = 2 atanh((m - 1) / (m + 1)).
    const vint bits = hn::BitCast(di, u);
    const vint exponent = hn::ShiftRight<23>(bits - hn::Set(di, 0x3F3504F3));
    const vfloat m = hn::BitCast(df, bits - hn::ShiftLeft<23>(exponent));
    const vfloat x = (splat(1.0F) - m) / (splat(1.0F) + m), square = x * x;
    vfloat series = splat(2.0F / 7);
    for (const float term : {2.0F / 5, 2.0F / 3, 2.0F})
        series = hn::MulAdd(series, square, splat(term));
    return hn::NegMulAdd(hn::ConvertTo(df, exponent), splat(0.693147181F), series * x);
}

HWY_INLINE vcomplex load(const cfloat* from) {
    vcomplex z;
    hn::LoadInterleaved2(df, reinterpret_cast<const float*>(from), z.re, z.im);
    return z;
}
HWY_INLINE void store(vcomplex z, cfloat* to) {
    auto* floats = reinterpret_cast<float*>(to);
#if HWY_TARGET == HWY_AVX3
    // This takes two shuffles, where Highway's version takes six.
    const __m512i lower = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const __m512i upper = _mm512_add_epi32(lower, _mm512_set1_epi32(8));
    _mm512_storeu_ps(floats, _mm512_permutex2var_ps(z.re.raw, lower, z.im.raw));
    _mm512_storeu_ps(floats + lanes, _mm512_permutex2var_ps(z.re.raw, upper, z.im.raw));
#else
    hn::StoreInterleaved2(z.re, z.im, df, floats);
#endif
}
HWY_INLINE void store(vfloat v, float* to) { hn::StoreU(v, df, to); }
/// Each lane must hold 0 to 255.
HWY_INLINE void store(vint labels, uint8_t* to) {
    const hn::Rebind<uint8_t, float_tag> bytes;
    hn::StoreU(hn::TruncateTo(bytes, hn::BitCast(du, labels)), bytes, to);
}

// In these overloads, `left` is the number of items up to the end of the array. The last, partial
// vector goes through the same arithmetic as the others, so no result depends on how a stream is
// split into calls.
HWY_INLINE vcomplex load(const cfloat* from, size_t left) {
    if (HWY_LIKELY(left >= lanes))
        return load(from);
    cfloat padded[lanes] = {};
    std::memcpy(padded, from, left * sizeof(cfloat));
    return load(padded);
}
HWY_INLINE vfloat load(const float* from, size_t left) {
    if (HWY_LIKELY(left >= lanes))
        return hn::LoadU(df, from);
    float padded[lanes] = {};
    std::memcpy(padded, from, left * sizeof(float));
    return hn::LoadU(df, padded);
}
template <class Vector, class Item>
HWY_INLINE void store(Vector v, Item* to, size_t left) {
    if (HWY_LIKELY(left >= lanes))
        return store(v, to);
    Item padded[lanes];
    store(v, padded);
    std::memcpy(to, padded, left * sizeof(Item));
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
