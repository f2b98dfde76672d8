#include "fec/llr_steps.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {

std::vector<llr_steps> in_steps(const float* llrs, size_t count) {
    std::vector<llr_steps> steps(count);
    std::transform(llrs, llrs + count, steps.begin(), [](float llr) {
        const float bounded = std::isnan(llr) ? 0 : std::clamp(llr, -largest_llr, largest_llr);
        return llr_steps(bounded * steps_per_llr + std::copysign(0.5F, bounded));
    });
    return steps;
}

} // namespace gr::pmod3d
