// Counter-based random numbers: each value is a function of a seed and an index. So a stream does
// not depend on how it is split into calls, and workers can share it without communicating.
#if defined(PMOD3D_RANDOM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PMOD3D_RANDOM_INL_H
#undef PMOD3D_RANDOM_INL_H
#else
#define PMOD3D_RANDOM_INL_H
#endif

#include "kernels/simd-inl.h"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

struct random_words {
    vuint a, b, c, d;
};

template <int Turn>
HWY_INLINE void mix(vuint& sum, vuint& rotated) {
    sum = sum + rotated;
    rotated = hn::Xor(hn::RotateRight<32 - Turn>(rotated), sum);
}

/// Two of Threefry's rounds, which differ in the words that they pair.
template <int TurnAB, int TurnCD, int TurnAD, int TurnCB, size_t Count>
HWY_INLINE void mix_twice(std::array<random_words, Count>& all) {
    for (random_words& x : all) {
        mix<TurnAB>(x.a, x.b);
        mix<TurnCD>(x.c, x.d);
    }
    for (random_words& x : all) {
        mix<TurnAD>(x.a, x.d);
        mix<TurnCB>(x.c, x.b);
    }
}

HWY_INLINE random_words counters_from(uint64_t first) {
    const vuint start = hn::Set(du, uint32_t(first));
    const vuint low = start + hn::Iota(du, 0);
    const vuint minus_carry = hn::VecFromMask(du, low < start);
    return {low, hn::Set(du, uint32_t(first >> 32)) - minus_carry, hn::Zero(du), hn::Zero(du)};
}

/// Threefry-4x32-20 (Salmon et al., 2011) of the counters first, first + 1, ... Each round depends
/// on the one before, so it is faster to process `Count` vectors together than one after another.
template <size_t Count>
HWY_INLINE std::array<random_words, Count> threefry(uint64_t seed, uint64_t first) {
    const auto low = uint32_t(seed), high = uint32_t(seed >> 32);
    const uint32_t key[5] = {low, high, 0, 0, 0x1BD11BDAU ^ low ^ high};
    std::array<random_words, Count> all;
    for (size_t i = 0; i < Count; ++i)
        all[i] = counters_from(first + i * lanes);

    const auto add_key = [&](uint32_t step) HWY_ATTR {
        for (random_words& x : all) {
            x.a = x.a + hn::Set(du, key[step % 5]);
            x.b = x.b + hn::Set(du, key[(step + 1) % 5]);
            x.c = x.c + hn::Set(du, key[(step + 2) % 5]);
            x.d = x.d + hn::Set(du, key[(step + 3) % 5] + step);
        }
    };
    add_key(0);
#pragma GCC unroll 5
    for (uint32_t step = 1; step <= 5; ++step) {
        if (step % 2 == 1) {
            mix_twice<10, 26, 11, 21>(all);
            mix_twice<13, 27, 23, 5>(all);
        } else {
            mix_twice<6, 20, 17, 11>(all);
            mix_twice<25, 10, 18, 20>(all);
        }
        add_key(step);
    }
    return all;
}

HWY_INLINE vfloat to_float(vuint small) { return hn::ConvertTo(df, hn::BitCast(di, small)); }

/// Returns complex Gaussian noise of variance deviation^2, by the Box-Muller transform. The radius
/// uses 40 of the 64 random bits, so the tail reaches 7.5 sigma.
HWY_INLINE vcomplex gaussian(vuint first, vuint second, vfloat deviation) {
    const vuint byte = hn::Set(du, 0xFF);
    const vuint fine = hn::Or(hn::ShiftLeft<8>(hn::And(first, byte)), hn::And(second, byte));
    const vfloat uniform = hn::MulAdd(to_float(hn::ShiftRight<8>(first)), splat(0x1p-24F),
                                      hn::MulAdd(to_float(fine), splat(0x1p-40F), splat(0x1p-41F)));
    const vfloat radius = deviation * hn::Sqrt(minus_log(uniform));
    const vfloat angle = hn::MulAdd(to_float(hn::ShiftRight<8>(second)),
                                    splat(float(2 * pi) * 0x1p-24F), splat(float(-pi)));
    const vcomplex direction = unit_phasor(angle);
    return {radius * direction.re, radius * direction.im};
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
