// The SIMD loop of the cascade detector, which decides the polarization state and then the phase.
#include "kernels/detection.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cascade.cc"
#include <hwy/foreach_target.h>

#include "kernels/psk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// Returns table[index] in each lane. A short table uses permutes, which are several times as fast
/// as a gather.
HWY_INLINE vfloat look_up(const float* table, size_t size, vint index) {
    if (size > 2 * lanes)
        return hn::GatherIndex(df, table, index);
    const vint last = hn::Set(di, lanes - 1);
    const auto within = hn::IndicesFromVec(df, hn::And(index, last));
    const vfloat low = hn::TableLookupLanes(hn::LoadU(df, table), within);
    if (size <= lanes)
        return low;
    return hn::IfThenElse(hn::RebindMask(df, index > last),
                          hn::TableLookupLanes(hn::LoadU(df, table + lanes), within), low);
}

template <int Bits>
void detect_cascade_with(const cascade_detector::tables& t, cascade_detector::inputs for_state,
                         cascade_detector::inputs for_phase, size_t count, uint8_t* sphere,
                         uint8_t* phase) {
    const std::array<cfloat, 4> w = t.equalizer;
    const std::array<float, 3>* directions = t.directions.data();
    const size_t states = t.directions.size();
    const float* filters[4] = {t.filters[0].data(), t.filters[1].data(), t.filters[2].data(),
                               t.filters[3].data()};
    for (size_t i = 0; i < count; i += lanes) {
        vcomplex yh = load(for_state[0] + i, count - i), yv = load(for_state[1] + i, count - i);
        const vcomplex xh = combine(w[0], yh, w[1], yv), xv = combine(w[2], yh, w[3], yv);
        const vfloat half_s1 = (norm(xh) - norm(xv)) * splat(0.5F);
        const vcomplex half_s23 = conj_mul(xh, xv);
        vfloat best = splat(-INFINITY);
        vint label = hn::Zero(di);
        for (size_t l = 0; l < states; ++l) {
            const auto& d = directions[l];
            const vfloat alignment =
                hn::MulAdd(half_s23.im, splat(d[2]),
                           hn::MulAdd(half_s23.re, splat(d[1]), half_s1 * splat(d[0])));
            label =
                hn::IfThenElse(hn::RebindMask(di, alignment > best), hn::Set(di, int(l)), label);
            best = hn::Max(best, alignment);
        }
        const vcomplex ah{look_up(filters[0], states, label), look_up(filters[1], states, label)};
        const vcomplex av{look_up(filters[2], states, label), look_up(filters[3], states, label)};
        if (for_phase[0] != for_state[0]) {
            yh = load(for_phase[0] + i, count - i);
            yv = load(for_phase[1] + i, count - i);
        }
        store(label, sphere + i, count - i);
        store(phase_label<Bits>(mul_add(av, yv, mul(ah, yh))), phase + i, count - i);
    }
}

void detect_cascade(const cascade_detector::tables& t, cascade_detector::inputs for_state,
                    cascade_detector::inputs for_phase, size_t count, uint8_t* sphere,
                    uint8_t* phase) {
    with_phase_bits(t.phase_bits, [&](auto bits) HWY_ATTR {
        detect_cascade_with<bits()>(t, for_state, for_phase, count, sphere, phase);
    });
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(detect_cascade);

void cascade_detector::detect(inputs for_state, inputs for_phase, size_t count, uint8_t* sphere,
                              uint8_t* phase) const {
    HWY_DYNAMIC_DISPATCH(detect_cascade)(d_tables, for_state, for_phase, count, sphere, phase);
}

} // namespace gr::pmod3d
#endif
