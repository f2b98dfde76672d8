#include "frame/preamble.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

// The phases of one segment, in multiples of pi/2. The two sequences are orthogonal, and have low
// sidelobes of autocorrelation and cross-correlation.
constexpr int segment_h[preamble_segment] = {0, 1, 0, 0, 1, 3, 2, 3};
constexpr int segment_v[preamble_segment] = {2, 3, 2, 1, 0, 3, 2, 3};

} // namespace

cfloat half_power_phasor(int quarters) {
    const float size = std::sqrt(0.5F) * (quarters & 2 ? -1.0F : 1.0F);
    return quarters & 1 ? cfloat(0, size) : cfloat(size, 0);
}

float preamble_sign(size_t segment) {
    float sign = 1;
    for (size_t k = 0; k < segment; ++k)
        sign *= preamble_sign_steps[k];
    return sign;
}

const dual_samples& preamble() {
    static const dual_samples symbols = [] {
        dual_samples made;
        for (size_t n = 0; n < preamble_symbols; ++n) {
            const float sign = preamble_sign(n / preamble_segment);
            made.h.push_back(sign * half_power_phasor(segment_h[n % preamble_segment]));
            made.v.push_back(sign * half_power_phasor(segment_v[n % preamble_segment]));
        }
        return made;
    }();
    return symbols;
}

} // namespace gr::pmod3d
