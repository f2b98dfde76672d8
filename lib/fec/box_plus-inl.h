// The arithmetic of a parity check, on sizes of LLRs in 8 bits.
// Highway includes this once for each target, hence the toggling guard.
#if defined(PMOD3D_BOX_PLUS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PMOD3D_BOX_PLUS_INL_H
#undef PMOD3D_BOX_PLUS_INL_H
#else
#define PMOD3D_BOX_PLUS_INL_H
#endif

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// Unsigned, since a saturated belief's size of 2^7 would look negative.
constexpr hn::ScalableTag<uint8_t> size_tag;
using vsize = hn::Vec<hn::ScalableTag<uint8_t>>;

/// Steps to a unit of LLR: the most at which jacobian_term() fits the table of one byte shuffle.
constexpr int belief_unit = 6;

/// ln(1 + exp(-x)), rounded to whole steps.
HWY_INLINE vsize jacobian_term(vsize x) {
    alignas(16) static constexpr uint8_t table[] = {4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0};
    const vsize index = hn::Min(x, hn::Set(size_tag, std::size(table) - 1));
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(size_tag, table[hn::GetLane(index)]);
#else
    return hn::TableLookupBytes(hn::LoadDup128(size_tag, table), index);
#endif
}

/// The size of the LLR of two bits' sum.
HWY_INLINE vsize box_plus(vsize a, vsize b) {
    const vsize low = hn::Min(a, b);
    const vsize high = hn::Max(a, b);
    return low + jacobian_term(low + high) - jacobian_term(high - low);
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
