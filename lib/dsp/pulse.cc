#include "dsp/pulse.h"

#include "kernels/algebra.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {

double pulse(double time) {
    const double t = std::abs(time), edge = 4 * roll_off * t;
    if (t > pulse_reach)
        return 0;
    if (t < 1e-9)
        return 1 - roll_off + 4 * roll_off / pi;
    if (std::abs(edge - 1) < 1e-7) // 0 / 0
        return (pulse(t - 1e-5) + pulse(t + 1e-5)) / 2;
    return (std::sin(pi * t * (1 - roll_off)) + edge * std::cos(pi * t * (1 + roll_off))) /
           (pi * t * (1 - edge * edge));
}

double samples_per_symbol(double symbol_rate, double sample_rate) {
    if (!(symbol_rate > 0) || !std::isfinite(symbol_rate))
        throw std::invalid_argument("symbol_rate must be above 0, not " + show(symbol_rate));
    constexpr double most = 1024;
    const double ratio = sample_rate / symbol_rate;
    // A radio's real rate can miss the requested one in the last digits.
    if (!(ratio > 2 - 1e-5 && ratio < most * (1 + 1e-5)))
        throw std::invalid_argument("sample_rate " + show(sample_rate) + " and symbol_rate " +
                                    show(symbol_rate) + " give " + show(ratio) +
                                    " samples a symbol, but the link needs 2 to " + show(most));
    return std::clamp(ratio, 2.0, most);
}

} // namespace gr::pmod3d
