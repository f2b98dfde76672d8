// Finds the nearest PSK point and its Gray label without trigonometry.
//
// The points are rotated to the angles (n + 1/2) 2 pi / N. Each bit of a reflected Gray label then
// says on which side of a mirror line the sample lies. Folding the plane along one line after
// another reads the bits in order, and leaves the sample next to a single known point.
#if defined(PMOD3D_PSK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PMOD3D_PSK_INL_H
#undef PMOD3D_PSK_INL_H
#else
#define PMOD3D_PSK_INL_H
#endif

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// cos and sin of pi / 2^k.
constexpr float fold_cos[8] = {-1.0F,        0.0F,         0.707106781F, 0.923879533F,
                               0.980785280F, 0.995184727F, 0.998795456F, 0.999698819F};
constexpr float fold_sin[8] = {0.0F,         1.0F,          0.707106781F,  0.382683432F,
                               0.195090322F, 0.0980171403F, 0.0490676743F, 0.0245412285F};

/// Returns the metric bias + max over n of Re(z conj(point n)). For each label bit, most
/// significant first, it calls visit(index, bit, rival). `rival` is the best metric among the
/// points in which that bit differs. The compiler removes whatever the caller ignores.
template <int Bits, class Visitor>
HWY_INLINE vfloat fold_psk(vcomplex z, vfloat bias, Visitor visit) {
    if constexpr (Bits == 0) {
        return z.re + bias;
    } else if constexpr (Bits == 1) {
        visit(0, z.im < hn::Zero(df), bias - hn::Abs(z.im));
        return bias + hn::Abs(z.im);
    } else {
        const vfloat zero = hn::Zero(df);
        const vfloat c = splat(fold_cos[Bits]), s = splat(fold_sin[Bits]);
        vfloat u = hn::Abs(z.re), v = hn::Abs(z.im);
        visit(0, z.im < zero, hn::MulAdd(u, c, hn::NegMulAdd(v, s, bias)));
        visit(1, z.re < zero, hn::MulAdd(v, c, hn::NegMulAdd(u, s, bias)));
        if constexpr (Bits == 2)
            return hn::MulAdd(u + v, c, bias);

        const vmask steep = v > u;
        const vfloat smaller = hn::Min(u, v);
        u = hn::Max(u, v);
        v = smaller;
        visit(2, steep,
              hn::MulAdd(
                  u, splat((fold_cos[Bits] - fold_sin[Bits]) * fold_cos[2]),
                  hn::MulAdd(v, splat((fold_cos[Bits] + fold_sin[Bits]) * fold_cos[2]), bias)));
        for (int k = 3; k < Bits; ++k) {
            const vfloat across = hn::NegMulAdd(u, splat(fold_sin[k]), v * splat(fold_cos[k]));
            u = hn::MulAdd(v, splat(fold_sin[k]), u * splat(fold_cos[k]));
            v = hn::Abs(across);
            // After the first rotation, angles are measured backwards from the mirror line.
            visit(k, k == 3 ? across > zero : across < zero,
                  hn::MulAdd(u, c, hn::NegMulAdd(v, s, bias)));
        }
        return hn::MulAdd(u, c, hn::MulAdd(v, s, bias));
    }
}

template <int Bits>
HWY_INLINE vfloat best_correlation(vcomplex z, vfloat bias) {
    return fold_psk<Bits>(z, bias, [](int, vmask, vfloat) HWY_ATTR {});
}

template <int Bits>
HWY_INLINE vint phase_label(vcomplex z) {
    vint label = hn::Zero(di);
    fold_psk<Bits>(z, hn::Zero(df), [&](int index, vmask bit, vfloat) HWY_ATTR {
        const vint weight = hn::Set(di, 1 << (Bits - 1 - index));
        label = hn::Or(label, hn::IfThenElseZero(hn::RebindMask(di, bit), weight));
    });
    return label;
}

/// Calls body(std::integral_constant<int, bits>), so that its folds unroll.
template <int Bits = 0, class Body>
HWY_INLINE void with_phase_bits(int bits, Body body) {
    if (bits == Bits)
        body(std::integral_constant<int, Bits>());
    else if constexpr (Bits < 7)
        with_phase_bits<Bits + 1>(bits, body);
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
