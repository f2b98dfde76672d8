// The max-log step: from the metrics of all labels, it finds the best metric for each value of each
// bit.
// Highway includes this file once for each SIMD target, so the include guard toggles.
#if defined(PMOD3D_MAX_LOG_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PMOD3D_MAX_LOG_INL_H
#undef PMOD3D_MAX_LOG_INL_H
#else
#define PMOD3D_MAX_LOG_INL_H
#endif

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// For each bit, the best metric among the symbols where it is 0 and where it is 1.
using bit_metrics = vfloat[8][2];

/// Overwrites `by_label`. Each pass handles the last bit and then drops it by merging pairs of
/// labels, so all bits together cost three comparisons per label.
HWY_INLINE void find_best_by_bit(vfloat* by_label, int bits, bit_metrics& best) {
    for (int k = bits - 1; k >= 0; --k) {
        vfloat even = splat(-INFINITY), odd = even;
        for (size_t pair = 0; pair < (size_t(1) << k); ++pair) {
            even = hn::Max(even, by_label[2 * pair]);
            odd = hn::Max(odd, by_label[2 * pair + 1]);
            by_label[pair] = hn::Max(by_label[2 * pair], by_label[2 * pair + 1]);
        }
        best[k][0] = even;
        best[k][1] = odd;
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
