// The ways in which the LDPC decoder finds the sizes of a check's messages. Each is given the
// sizes of the beliefs, and then gives one size for the weakest bit and one for all the others.
//
// Beliefs are integers and negative for 1, so that XOR gives the parity.
// Highway includes this once for each target, hence the toggling guard.
#if defined(PMOD3D_CHECK_RULES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PMOD3D_CHECK_RULES_INL_H
#undef PMOD3D_CHECK_RULES_INL_H
#else
#define PMOD3D_CHECK_RULES_INL_H
#endif

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

constexpr hn::ScalableTag<int16_t> ds;
constexpr hn::ScalableTag<uint16_t> unsigned_tag;
using vshort = hn::Vec<hn::ScalableTag<int16_t>>;

/// Offset min-sum in 8 bits: twice as quick again, and good enough well above the threshold.
class coarse_check {
public:
    using belief = int8_t;
    static constexpr int unit = 4;
    /// Under the largest message, so that one check can overrule a bit that has no other.
    static constexpr belief limit = 30;
    static constexpr int max_iterations = 14;

    HWY_INLINE coarse_check() : d_least(hn::Set(sizes(), largest_message)), d_second(d_least) {}

    HWY_INLINE void include(hn::Vec<hn::ScalableTag<belief>> signed_size) {
        // As unsigned, since a saturated belief's size of 2^7 looks negative.
        const vsize size = hn::BitCast(sizes(), signed_size);
        d_second = hn::Min(d_second, hn::Max(d_least, size));
        d_least = hn::Min(d_least, size);
    }

    HWY_INLINE auto least() const { return hn::BitCast(hn::ScalableTag<belief>(), d_least); }
    HWY_INLINE auto for_least() const { return corrected(d_second); }
    HWY_INLINE auto for_others() const { return corrected(d_least); }

private:
    using sizes = hn::ScalableTag<uint8_t>;
    using vsize = hn::Vec<sizes>;
    static constexpr uint8_t largest_message = 36, offset = 2;

    static HWY_INLINE hn::Vec<hn::ScalableTag<belief>> corrected(vsize size) {
        return hn::BitCast(hn::ScalableTag<belief>(),
                           hn::SaturatedSub(size, hn::Set(sizes(), offset)));
    }

    vsize d_least, d_second;
};

/// Offset min-sum: quick, and hardly minds LLRs of the wrong scale.
class min_sum_check {
public:
    using belief = int16_t;
    /// Steps to a unit of LLR. With this limit on them, no sum overflows.
    static constexpr int unit = 16;
    static constexpr belief limit = 2000;
    static constexpr int max_iterations = 40;

    HWY_INLINE min_sum_check() : d_least(hn::Set(ds, limit)), d_second(d_least) {}

    HWY_INLINE void include(vshort size) {
        d_second = hn::Min(d_second, hn::Max(d_least, size));
        d_least = hn::Min(d_least, size);
    }

    HWY_INLINE vshort least() const { return d_least; }
    HWY_INLINE vshort for_least() const { return corrected(d_second); }
    HWY_INLINE vshort for_others() const { return corrected(d_least); }

private:
    /// Min-sum overstates its certainty: by a constant when sure, and in proportion when not.
    static HWY_INLINE vshort corrected(vshort size) {
        const vshort excess = hn::Min(hn::ShiftRight<2>(size) + hn::Set(ds, 2), hn::Set(ds, 9));
        return hn::Max(size - excess, hn::Zero(ds));
    }

    vshort d_least, d_second;
};

/// Approximate min*: nearly belief propagation. The
/// weakest bit gets its exact message, and the others get that of the whole check.
class box_plus_check {
public:
    using belief = int16_t;
    static constexpr int unit = 64;
    static constexpr belief limit = 1280;
    static constexpr int max_iterations = 60;

    HWY_INLINE box_plus_check() : d_least(hn::Set(ds, 4 * limit)), d_rest(hn::Set(ds, limit)) {}

    HWY_INLINE void include(vshort size) {
        // As unsigned, since a saturated belief's size of 2^15 looks negative.
        size = hn::BitCast(
            ds, hn::Min(hn::BitCast(unsigned_tag, size), hn::Set(unsigned_tag, 4 * limit)));
        d_rest = box_plus(d_rest, hn::Max(d_least, size));
        d_least = hn::Min(d_least, size);
    }

    HWY_INLINE vshort least() const { return d_least; }
    HWY_INLINE vshort for_least() const { return d_rest; }
    HWY_INLINE vshort for_others() const { return box_plus(d_rest, d_least); }

private:
    /// min(a, b) - f(|a - b|) + f(a + b), where f(x) = ln(1 + exp(-x)) is taken as
    /// (reach - x)^2 / 16 up to a reach of 3.33.
    static HWY_INLINE vshort box_plus(vshort a, vshort b) {
        const auto reach = hn::Set(unsigned_tag, uint16_t(3.33F * unit));
        const auto short_of_reach = [&](vshort x) HWY_ATTR {
            return hn::BitCast(ds, hn::SaturatedSub(reach, hn::BitCast(unsigned_tag, x)));
        };
        const vshort near = short_of_reach(hn::Abs(a - b));
        const vshort far = short_of_reach(a + b);
        // The upper half of the product divides by 2^16, and 16 units are 2^10.
        return hn::Min(a, b) - hn::MulHigh(hn::ShiftLeft<6>(near - far), near + far);
    }

    vshort d_least, d_rest;
};

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
