#include "dsp/copies.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/copies.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// A sample moves as one 64-bit lane.
constexpr hn::ScalableTag<uint64_t> dwide;
constexpr size_t wide_lanes = hn::MaxLanes(dwide);

void interleave(const cfloat* even, const cfloat* odd, size_t count, cfloat* both) {
    size_t i = 0;
    for (; wide_lanes > 1 && i + wide_lanes <= count; i += wide_lanes)
        hn::StoreInterleaved2(hn::LoadU(dwide, reinterpret_cast<const uint64_t*>(even + i)),
                              hn::LoadU(dwide, reinterpret_cast<const uint64_t*>(odd + i)), dwide,
                              reinterpret_cast<uint64_t*>(both + 2 * i));
    for (; i < count; ++i) {
        both[2 * i] = even[i];
        both[2 * i + 1] = odd[i];
    }
}

void deinterleave(const cfloat* both, size_t count, cfloat* even, cfloat* odd) {
    size_t i = 0;
    for (; wide_lanes > 1 && i + wide_lanes <= count; i += wide_lanes) {
        auto first = hn::Zero(dwide), second = first;
        hn::LoadInterleaved2(dwide, reinterpret_cast<const uint64_t*>(both + 2 * i), first, second);
        hn::StoreU(first, dwide, reinterpret_cast<uint64_t*>(even + i));
        hn::StoreU(second, dwide, reinterpret_cast<uint64_t*>(odd + i));
    }
    for (; i < count; ++i) {
        even[i] = both[2 * i];
        odd[i] = both[2 * i + 1];
    }
}

void copy_usable(const cfloat* in, size_t count, cfloat* out) {
    const auto* from = reinterpret_cast<const float*>(in);
    for (size_t i = 0; i < 2 * count; i += lanes) {
        const vfloat value = load(from + i, 2 * count - i);
        store(hn::IfThenElseZero(hn::Abs(value) < splat(largest_usable), value),
              reinterpret_cast<float*>(out) + i, 2 * count - i);
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(interleave);
HWY_EXPORT(deinterleave);
HWY_EXPORT(copy_usable);

void interleave(const cfloat* even, const cfloat* odd, size_t count, cfloat* both) {
    HWY_DYNAMIC_DISPATCH(interleave)(even, odd, count, both);
}

void deinterleave(const cfloat* both, size_t count, cfloat* even, cfloat* odd) {
    HWY_DYNAMIC_DISPATCH(deinterleave)(both, count, even, odd);
}

void copy_usable(const cfloat* in, size_t count, cfloat* out) {
    HWY_DYNAMIC_DISPATCH(copy_usable)(in, count, out);
}

} // namespace gr::pmod3d
#endif
