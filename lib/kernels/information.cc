#include "kernels/information.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr float steps_a_nat = 16;
constexpr size_t steps = 256;

/// What is lost, in bits, on an LLR of a given size.
struct loss {
    float if_right, if_wrong, expected;
};

const std::array<loss, steps>& losses() {
    static const auto table = [] {
        std::array<loss, steps> made{};
        for (size_t step = 0; step < steps; ++step) {
            const float size = float(step) / steps_a_nat;
            const float chance_wrong = 1 / (1 + std::exp(size));
            const float if_right = -std::log2(1 - chance_wrong);
            const float if_wrong = -std::log2(chance_wrong);
            made[step] = {if_right, if_wrong, if_right + chance_wrong * (if_wrong - if_right)};
        }
        return made;
    }();
    return table;
}

int step_of(float llr) {
    return int(std::min(float(steps - 1), std::abs(llr) * steps_a_nat + 0.5F));
}

} // namespace

double claimed_information(const float* llrs, size_t count) {
    const auto& table = losses();
    double lost = 0;
    for (size_t i = 0; i < count; ++i)
        lost += table[step_of(llrs[i])].expected;
    return 1 - lost / double(count);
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
