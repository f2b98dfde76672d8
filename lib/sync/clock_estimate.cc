#include "sync/clock_estimate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/clock_estimate.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// A second difference of samples a symbol apart, which passes the band's edges.
HWY_INLINE vfloat band_edges(const float* at) {
    constexpr size_t symbol = 4; // floats
    return hn::NegMulAdd(splat(2.0F), hn::LoadU(df, at + symbol),
                         hn::LoadU(df, at) + hn::LoadU(df, at + 2 * symbol));
}

/// The ripple as a phasor. The samples' powers, with alternating signs, give its real part. The
/// products of neighbours, which belong to the instants between them, give its imaginary part.
/// `count` is a multiple of 16, and five samples more are read.
cdouble ripple(const cfloat* samples, size_t count) {
    constexpr size_t sample = 2; // floats
    constexpr size_t period = std::max(lanes, 2 * sample);
    const auto* floats = reinterpret_cast<const float*>(samples);
    HWY_ALIGN float powers[period], products[period];
    for (size_t part = 0; part < period; part += lanes) {
        vfloat power = hn::Zero(df), product = hn::Zero(df);
        for (size_t i = part; i < sample * count; i += period) {
            const vfloat now = band_edges(floats + i);
            power = hn::MulAdd(now, now, power);
            product = hn::MulAdd(now, band_edges(floats + i + sample), product);
        }
        store(power, powers + part);
        store(product, products + part);
    }
    cdouble total = 0;
    for (size_t i = 0; i < period; ++i)
        total += (i / sample % 2 == 0 ? 1.0 : -1.0) * cdouble(powers[i], products[i]);
    return total;
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(ripple);

/// Symbols in each measurement of the ripple, and how many more it reads.
constexpr size_t span = 128, overreach = 3;
/// With fewer, their scatter would not tell how far they can be trusted.
constexpr size_t least_spans = 4;

double estimate_clock_error(dual_view samples, size_t symbols) {
    // The spans leave no gaps, because what the data adds at one's end cancels at the next one's
    // start.
    const size_t spans = (symbols - std::min(symbols, overreach)) / span;
    if (spans < least_spans)
        return 0;
    const auto time_of = [&](size_t k) { return span * (double(k) - double(spans - 1) / 2); };

    // A line through the ripple's phase. Skew gives each branch a phase of its own, but one slope.
    double pull = 0, stiffness = 0, pull_variance = 0;
    std::vector<cdouble> ripples(spans);
    for (int branch = 0; branch < branches; ++branch) {
        cdouble mean = 0;
        for (size_t k = 0; k < spans; ++k) {
            ripples[k] =
                HWY_DYNAMIC_DISPATCH(ripple)(samples.branch(branch) + 2 * span * k, 2 * span);
            mean += ripples[k] / double(spans);
        }
        for (size_t k = 0; k < spans; ++k) {
            const cdouble departure = times_conj(ripples[k] - mean, mean);
            const double time = time_of(k);
            pull += departure.imag() * time;
            stiffness += std::norm(mean) * time * time;
            // A drift turns the ripple, so what changes its size is noise.
            pull_variance += std::pow(departure.real() * time, 2);
        }
    }

    constexpr double usual_slope = 2 * pi * usual_clock_error;
    const double doubt = pull_variance / (stiffness * usual_slope * usual_slope);
    const double estimate = pull / (stiffness + doubt) / (2 * pi);
    return std::isfinite(estimate) ? estimate : 0;
}

} // namespace gr::pmod3d
#endif
