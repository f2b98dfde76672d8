#include "sync/clock_estimate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/clock_estimate.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>
#include <cmath>
#include <numeric>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// Computes the second difference of samples that are one symbol apart. This filter passes the
/// band's edges.
HWY_INLINE vfloat band_edges(const float* at) {
    constexpr size_t symbol = 4; // floats
    return hn::NegMulAdd(splat(2.0F), hn::LoadU(df, at + symbol),
                         hn::LoadU(df, at) + hn::LoadU(df, at + 2 * symbol));
}

/// Returns the ripple as a phasor. The real part is the sum of the filtered samples' powers, with
/// alternating signs. The imaginary part is the same sum for the products of adjacent samples,
/// which represent the instants between them. `count` must be a multiple of 16, and five more
/// samples are read.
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

/// Each measurement of the ripple covers `span` symbols, and reads `overreach` symbols beyond them.
constexpr size_t span = 128, overreach = 3;
/// With fewer spans, their scatter would not show how reliable the estimate is.
constexpr size_t least_spans = 4;

/// Over this many spans the ripple's phase changes little, so a line can be fitted to it without a
/// search.
constexpr size_t most_direct_spans = 24;
constexpr double largest_searched_error = 4 * usual_clock_error;
/// At larger clock errors, the ripple's phase advances by about half a cycle per span and becomes
/// ambiguous.
constexpr double farthest_error = 3.5e-3;
/// The detection threshold for the energy of the summed ripple, relative to the noise of one
/// branch. Noise alone gives 2 on average.
constexpr double least_ripple = 16;

namespace {

/// The ripple of each branch, in each span.
using ripples = std::array<std::vector<cdouble>, branches>;

double time_of(size_t index, size_t spans) {
    return span * (double(index) - double(spans - 1) / 2);
}

ripples derotated(ripples measured, double clock_error) {
    const size_t spans = measured[0].size();
    const cdouble step = std::polar(1.0, -2 * pi * clock_error * span);
    cdouble rotation = 1;
    for (size_t k = 0; k < spans; ++k) {
        for (std::vector<cdouble>& branch : measured)
            branch[k] = times(branch[k], rotation);
        rotation = times(rotation, step);
    }
    return measured;
}

cdouble mean_of(const std::vector<cdouble>& values) {
    return std::accumulate(values.begin(), values.end(), cdouble()) / double(values.size());
}

/// Returns the clock error, within +-`largest`, that maximizes the coherent sum of the ripple. The
/// result is accurate to a sixth of a symbol over all the spans.
double search_clock_error(const ripples& measured, double largest) {
    const double step = 1.0 / 3 / double(span * measured[0].size());
    const int steps = int(largest / step);
    // The sums for all candidate errors advance together, span by span, so that the CPU need not
    // wait for one multiplication to finish before it starts the next.
    struct trial {
        cdouble rotation, total_h, total_v;
    };
    std::vector<trial> trials;
    for (int k = -steps; k <= steps; ++k)
        trials.push_back({std::polar(1.0, 2 * pi * k * step * span), 0, 0});
    for (size_t k = 0; k < measured[0].size(); ++k) {
        for (trial& each : trials) {
            each.total_h = times(each.total_h, each.rotation) + measured[0][k];
            each.total_v = times(each.total_v, each.rotation) + measured[1][k];
        }
    }
    const auto is_weaker = [](const trial& a, const trial& b) {
        return std::norm(a.total_h) + std::norm(a.total_v) <
               std::norm(b.total_h) + std::norm(b.total_v);
    };
    const auto best = std::max_element(trials.begin(), trials.end(), is_weaker);
    const auto& still = trials[steps];
    return is_weaker(still, *best) ? double(best - trials.begin() - steps) * step : 0;
}

/// Fits a line to the ripple's phase, and returns its slope as a clock error. An inter-channel
/// delay gives each branch its own phase, but both share the slope.
double fit_clock_error(const ripples& measured) {
    double pull = 0, stiffness = 0, pull_variance = 0;
    for (const std::vector<cdouble>& branch : measured) {
        const cdouble mean = mean_of(branch);
        for (size_t k = 0; k < branch.size(); ++k) {
            const cdouble departure = times_conj(branch[k] - mean, mean);
            const double time = time_of(k, branch.size());
            pull += departure.imag() * time;
            stiffness += std::norm(mean) * time * time;
            // A timing drift only rotates the ripple, so any change in its magnitude measures the
            // noise.
            pull_variance += std::pow(departure.real() * time, 2);
        }
    }
    constexpr double usual_slope = 2 * pi * usual_clock_error;
    const double doubt = pull_variance / (stiffness * usual_slope * usual_slope);
    const double estimate = pull / (stiffness + doubt) / (2 * pi);
    return std::isfinite(estimate) ? estimate : 0;
}

/// Returns a Hann window with one weight per cycle of the band-edge frequency. One cycle is two
/// symbols.
std::vector<float> edge_window(const pulse_shape& pulse) {
    constexpr double least_roll_off_for_short = 0.17;
    std::vector<float> weights(pulse.roll_off() >= least_roll_off_for_short ? 8 : 16);
    for (size_t k = 0; k < weights.size(); ++k)
        weights[k] = float(1 - std::cos(2 * pi * (double(k) + 0.5) / double(weights.size())));
    return weights;
}

/// The equivalent of ripple() for low roll-offs. It measures both band edges in overlapping
/// windows, and sums their beat. It reads half a window beyond the span.
cdouble narrow_ripple(const cfloat* samples, const std::vector<float>& window) {
    constexpr size_t cycle = 4; // samples
    cfloat total;
    for (size_t first = 0; first < 2 * span; first += cycle * window.size() / 2) {
        cfloat sums[cycle];
        for (size_t k = 0; k < window.size(); ++k)
            for (size_t phase = 0; phase < cycle; ++phase)
                sums[phase] += window[k] * samples[first + cycle * k + phase];
        const cfloat by_cosine = sums[0] - sums[2];
        const cfloat by_sine = times(cfloat(0, 1), sums[1] - sums[3]);
        total += times(by_cosine + by_sine, std::conj(by_cosine - by_sine));
    }
    return total;
}

/// Returns the ripple of each span, or nothing if there are too few symbols.
std::optional<ripples> measure_ripples(dual_view samples, size_t symbols,
                                       const pulse_shape& pulse) {
    const std::vector<float> window = pulse.is_long() ? edge_window(pulse) : std::vector<float>();
    // The spans are contiguous, because the data's self-noise at the end of one span cancels at the
    // start of the next.
    const size_t spans = (symbols - std::min(symbols, std::max(overreach, window.size()))) / span;
    if (spans < least_spans)
        return std::nullopt;
    ripples measured;
    for (int branch = 0; branch < branches; ++branch) {
        for (size_t k = 0; k < spans; ++k) {
            const cfloat* first = samples.branch(branch) + 2 * span * k;
            measured[branch].push_back(pulse.is_long()
                                           ? narrow_ripple(first, window)
                                           : HWY_DYNAMIC_DISPATCH(ripple)(first, 2 * span));
        }
    }
    return measured;
}

bool stands_out(const ripples& steady) {
    double total = 0;
    for (const std::vector<cdouble>& branch : steady) {
        const cdouble mean = mean_of(branch);
        double scatter = 1e-60;
        for (const cdouble& each : branch)
            scatter += std::norm(each - mean);
        total += std::norm(mean) * double(branch.size() * (branch.size() - 1)) / scatter;
    }
    return total > least_ripple;
}

} // namespace

double estimate_clock_error(dual_view samples, size_t symbols, const pulse_shape& pulse,
                            double expected) {
    std::optional<ripples> measured = measure_ripples(samples, symbols, pulse);
    if (!measured)
        return expected;
    const ripples rest = derotated(std::move(*measured), expected);
    if (rest[0].size() <= most_direct_spans)
        return expected + fit_clock_error(rest);
    const double rough = search_clock_error(rest, largest_searched_error);
    const ripples steady = derotated(rest, rough);
    // A drifting carrier can move the band edges out of the narrow filter.
    if (pulse.is_long() && !stands_out(steady))
        return expected;
    return expected + rough + fit_clock_error(steady);
}

std::optional<double> find_far_clock_error(dual_view samples, size_t symbols,
                                           const pulse_shape& pulse) {
    const std::optional<ripples> measured = measure_ripples(samples, symbols, pulse);
    if (!measured)
        return std::nullopt;
    const double rough = search_clock_error(*measured, farthest_error);
    const double error = rough + fit_clock_error(derotated(*measured, rough));
    return stands_out(derotated(*measured, error)) ? std::optional(error) : std::nullopt;
}

} // namespace gr::pmod3d
#endif
