// The SIMD loop of the joint (maximum-likelihood) detector.
#include "kernels/detection.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/joint.cc"
#include <hwy/foreach_target.h>

#include "kernels/biases-inl.h"
#include "kernels/psk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

template <int Bits, class Biases>
void detect_joint_with(const matched_filters& bank, Biases biases, const cfloat* h, const cfloat* v,
                       size_t count, uint8_t* sphere, uint8_t* phase) {
    const matched_filters::filter* filters = bank.filters.data();
    const int states = int(bank.filters.size());
    for (size_t i = 0; i < count; i += lanes) {
        const vcomplex yh = load(h + i, count - i), yv = load(v + i, count - i);
        biases.move_to(i, count - i);
        vcomplex winner = combine(filters[0].h, yh, filters[0].v, yv);
        vfloat best = best_correlation<Bits>(winner, biases.of(0));
        vint label = hn::Zero(di);
        for (int l = 1; l < states; ++l) {
            const vcomplex z = combine(filters[l].h, yh, filters[l].v, yv);
            const vfloat metric = best_correlation<Bits>(z, biases.of(l));
            const vmask better = metric > best;
            best = hn::Max(best, metric);
            label = hn::IfThenElse(hn::RebindMask(di, better), hn::Set(di, l), label);
            winner = choose(better, z, winner);
        }
        store(label, sphere + i, count - i);
        store(phase_label<Bits>(winner), phase + i, count - i);
    }
}

void detect_joint(const matched_filters& bank, const cfloat* h, const cfloat* v, size_t count,
                  uint8_t* sphere, uint8_t* phase, const gram_planes* grams) {
    with_phase_bits(bank.phase_bits, [&](auto bits) HWY_ATTR {
        if (grams)
            detect_joint_with<bits()>(bank, varying_biases(bank, *grams), h, v, count, sphere,
                                      phase);
        else
            detect_joint_with<bits()>(bank, fixed_biases(bank), h, v, count, sphere, phase);
    });
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(detect_joint);

void joint_detector::detect(const cfloat* h, const cfloat* v, size_t count, uint8_t* sphere,
                            uint8_t* phase, const gram_planes* grams) const {
    HWY_DYNAMIC_DISPATCH(detect_joint)(d_bank, h, v, count, sphere, phase, grams);
}

} // namespace gr::pmod3d
#endif
