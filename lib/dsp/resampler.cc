#include "dsp/resampler.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {

namespace {

/// The number of fractional delays in the table, per sample at the lower rate.
constexpr double delays_per_sample = 1024;
/// Trades the width of the transition band for 65 dB of rejection.
constexpr double kaiser_beta = 6.6;

/// The modified Bessel function I0, which libc++ lacks. For x up to the window's beta, its power
/// series has converged to double precision after 20 terms.
double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; k <= 20; ++k) {
        term *= x * x / (4 * k * k);
        sum += term;
    }
    return sum;
}

/// Returns a Kaiser-windowed sinc at `time` input samples. For decimation, `scale` is above 1, and
/// divides the bandwidth.
double low_pass(double time, double scale, double half_length) {
    static const double window_peak = bessel_i0(kaiser_beta);
    const double reach = half_length * scale;
    const double inside = 1 - time * time / (reach * reach);
    if (inside <= 0)
        return 0;
    const double window = bessel_i0(kaiser_beta * std::sqrt(inside)) / window_peak;
    const double sinc = time == 0 ? 1 / scale : std::sin(pi * time / scale) / (pi * time);
    return window * sinc;
}

/// Returns the taps in the layout of filter_bank. `length` and `phases` follow from `scale` and
/// `half_length`, so only those two identify the cached table.
std::shared_ptr<const std::vector<float>> design_taps(double scale, double half_length,
                                                      size_t length, size_t phases) {
    // The last table is cached, because simulations and band searches create many identical
    // resamplers and a table takes milliseconds to compute.
    thread_local double last_scale = 0, last_half_length = 0;
    thread_local std::shared_ptr<const std::vector<float>> last_taps;
    if (scale == last_scale && half_length == last_half_length)
        return last_taps;

    const double centre = double(length) / 2 - 1;
    std::vector<float> taps;
    for (size_t row = 0; row <= phases; ++row) {
        for (size_t k = 0; k < length; ++k) {
            const double time = double(k) - centre - double(row) / double(phases);
            taps.insert(taps.end(), 2, float(low_pass(time, scale, half_length)));
        }
    }
    last_taps = std::make_shared<const std::vector<float>>(std::move(taps));
    last_scale = scale;
    last_half_length = half_length;
    return last_taps;
}

/// Returns the factor by which the filter is lengthened for decimation. A step that is only a clock
/// error of a few hundred ppm needs no longer filter.
double scale_for(double step) { return step > 1.01 ? step : 1.0; }

} // namespace

double resampler::half_length_for(double transition) {
    constexpr double usual_transition = 0.14;
    return usual_half_length * std::max(usual_transition / transition, 1.0);
}

size_t resampler::reach(double step, double half_length) {
    constexpr size_t multiple = filter_bank::length_multiple;
    return multiple / 2 * size_t(std::ceil(2 * half_length * scale_for(step) / multiple));
}

resampler::resampler(double step, double delay, double half_length) : d_step(step) {
    const double scale = scale_for(step);
    d_length = 2 * reach(step, half_length);
    d_phases = size_t(std::ceil(delays_per_sample / scale));
    const double centre = double(d_length) / 2 - 1;
    d_lead = size_t(std::ceil(std::max(delay, 0.0) + centre));
    d_origin = double(d_lead) - delay - centre;
    d_taps = design_taps(scale, half_length, d_length, d_phases);
    reset();
}

void resampler::reset() {
    d_input.assign(d_lead, 0);
    d_dropped = 0;
    d_pulled = 0;
}

void resampler::push(const cfloat* samples, size_t count) {
    d_input.insert(d_input.end(), samples, samples + count);
}

void resampler::flush(size_t extra) { d_input.resize(d_input.size() + d_length / 2 + extra); }

size_t resampler::available() const {
    // The margin keeps rounding from starting an output one sample too late.
    const double end = double(d_dropped + d_input.size()) - double(d_length) + 0.999;
    const double count = std::ceil((end - d_origin) / d_step) - double(d_pulled);
    return count > 0 ? size_t(count) : 0;
}

void resampler::pull(size_t count, cfloat* out) {
    resample({d_taps->data(), d_length, d_phases}, d_input.data(), d_origin, d_step, d_pulled,
             d_dropped, count, out);
    d_pulled += count;
    const auto next_needed = uint64_t(d_origin + double(d_pulled) * d_step);
    const size_t spent = std::min(size_t(next_needed - d_dropped), d_input.size());
    if (2 * spent >= d_input.size()) { // erasing in bulk moves each sample about once
        d_input.erase(d_input.begin(), d_input.begin() + std::ptrdiff_t(spent));
        d_dropped += spent;
    }
}

void resampler::pull_all(std::vector<cfloat>& out) {
    const size_t count = available();
    out.resize(out.size() + count);
    pull(count, out.data() + out.size() - count);
}

} // namespace gr::pmod3d
