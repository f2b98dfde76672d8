#include "channel/distortion.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

// The usual coefficients of Saleh's travelling-wave tube.
constexpr double saleh_amplitude_beta = 1.1517;
constexpr double saleh_phase_alpha = 4.0033, saleh_phase_beta = 9.1040;

/// `drive` is the input power divided by the input power at saturation.
cdouble saleh_gain(double drive) {
    const double power = drive / saleh_amplitude_beta;
    const double phase_shift = saleh_phase_alpha * power / (1 + saleh_phase_beta * power);
    return std::polar(1 / (1 + drive), phase_shift);
}

double rapp_gain(double drive, double smoothness) {
    return std::pow(1 + std::pow(drive, smoothness), -0.5 / smoothness);
}

void unbalance(const radio_settings& settings, cfloat* samples, size_t count) {
    const cfloat skewed(std::polar(amplitude_of(settings.iq_gain_db), -settings.iq_phase));
    for (size_t i = 0; i < count; ++i)
        samples[i].imag(samples[i].imag() * skewed.real() + samples[i].real() * skewed.imag());
}

/// Clips and quantises. As in two's complement, the largest quantised value is one step below full
/// scale.
void convert(const radio_settings& settings, float* values, size_t count) {
    const auto limit = float(settings.full_scale);
    const float step = settings.adc_bits > 0 ? std::ldexp(limit, 1 - settings.adc_bits) : 0;
    for (size_t i = 0; i < count; ++i) {
        const float held = std::clamp(values[i], -limit, limit - step);
        values[i] = step > 0 ? step * std::nearbyint(held / step) : held;
    }
}

} // namespace

void amplify(const radio_settings& settings, cfloat* samples, size_t count) {
    if (settings.amplifier == amplifier_kind::linear)
        return;
    const double saturation = settings.branch_level() * amplitude_of(settings.backoff_db);
    for (size_t i = 0; i < count; ++i) {
        const cdouble sample = samples[i];
        const double drive = std::norm(sample) / (saturation * saturation);
        const cdouble gain = settings.amplifier == amplifier_kind::saleh
                                 ? saleh_gain(drive)
                                 : rapp_gain(drive, settings.smoothness);
        samples[i] = cfloat(times(sample, gain));
    }
}

void digitize(const radio_settings& settings, cfloat* samples, size_t count) {
    if (settings.iq_gain_db != 0 || settings.iq_phase != 0)
        unbalance(settings, samples, count);
    if (settings.full_scale < INFINITY)
        convert(settings, reinterpret_cast<float*>(samples), 2 * count);
}

} // namespace gr::pmod3d
