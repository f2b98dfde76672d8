// The box-plus operation of a parity check, on 8-bit LLR magnitudes.
// Highway includes this file once for each SIMD target, so the include guard toggles.
#if defined(PMOD3D_BOX_PLUS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PMOD3D_BOX_PLUS_INL_H
#undef PMOD3D_BOX_PLUS_INL_H
#else
#define PMOD3D_BOX_PLUS_INL_H
#endif

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// Magnitudes are unsigned, because a saturated belief's magnitude of 2^7 would look negative.
constexpr hn::ScalableTag<uint8_t> size_tag;
using vsize = hn::Vec<hn::ScalableTag<uint8_t>>;

/// Quantisation steps per unit of LLR. This is the finest scale at which the table in
/// jacobian_term() fits one 16-byte shuffle.
constexpr int belief_unit = 6;

/// Returns ln(1 + exp(-x)). Both x and the result are in whole steps.
HWY_INLINE vsize jacobian_term(vsize x) {
    alignas(16) static constexpr uint8_t table[] = {4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0};
    const vsize index = hn::Min(x, hn::Set(size_tag, std::size(table) - 1));
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(size_tag, table[hn::GetLane(index)]);
#else
    return hn::TableLookupBytes(hn::LoadDup128(size_tag, table), index);
#endif
}

/// Returns the magnitude of the LLR of the XOR of two bits, given the magnitudes of their LLRs.
HWY_INLINE vsize box_plus(vsize a, vsize b) {
    const vsize low = hn::Min(a, b);
    const vsize high = hn::Max(a, b);
    return low + jacobian_term(low + high) - jacobian_term(high - low);
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
