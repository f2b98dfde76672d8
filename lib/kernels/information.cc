#include "kernels/information.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/information.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>
#include <array>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

double claimed_information(const int16_t* llrs, size_t count, float step) {
    vfloat known = hn::Zero(df);
    for (size_t i = 0; i < count; i += lanes) {
        int16_t padded[lanes] = {};
        if (count - i < lanes)
            std::copy(llrs + i, llrs + count, padded);
        const auto steps =
            hn::LoadU(hn::Rebind<int16_t, float_tag>(), count - i < lanes ? padded : llrs + i);
        const vfloat llr = hn::ConvertTo(df, hn::PromoteTo(di, steps)) * splat(step);
        const vfloat square = llr * llr;
        // A polynomial fit to 1 / (the bit's entropy). The entropy is accurate to 0.002 bit.
        vfloat inverse = splat(0.00043748F);
        for (const float term : {0.00800643F, 0.18432227F, 1.0F})
            inverse = hn::MulAdd(inverse, square, splat(term));
        known = known + (splat(1.0F) - splat(1.0F) / inverse);
    }
    return sum_lanes(known) / double(count);
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {
namespace {

constexpr float steps_per_nat = 16;
constexpr size_t steps = 256;

/// The information lost on an LLR of a given magnitude, in bits, if its sign is right or wrong.
struct loss {
    float if_right, if_wrong;
};

const std::array<loss, steps>& losses() {
    static const auto table = [] {
        std::array<loss, steps> made{};
        for (size_t step = 0; step < steps; ++step) {
            const float size = float(step) / steps_per_nat;
            const float chance_wrong = 1 / (1 + std::exp(size));
            made[step] = {-std::log2(1 - chance_wrong), -std::log2(chance_wrong)};
        }
        return made;
    }();
    return table;
}

int step_of(float llr) {
    return int(std::min(float(steps - 1), std::abs(llr) * steps_per_nat + 0.5F));
}

} // namespace

HWY_EXPORT(claimed_information);

double claimed_information(const int16_t* llrs, size_t count, float step) {
    return HWY_DYNAMIC_DISPATCH(claimed_information)(llrs, count, step);
}

double true_information(const float* llrs, const uint8_t* bits, size_t count) {
    const auto& table = losses();
    double lost = 0;
    for (size_t i = 0; i < count; ++i) {
        const loss& its = table[step_of(llrs[i])];
        const bool is_wrong = (llrs[i] > 0) != (bits[i] != 0);
        lost += its.if_right + float(is_wrong) * (its.if_wrong - its.if_right);
    }
    return 1 - lost / double(count);
}

} // namespace gr::pmod3d
#endif
