#include "channel/oscillator.h"

#include "dsp/filters.h"

namespace gr::pmod3d {

oscillator::oscillator(const radio_settings& settings)
    : d_frequency(settings.cfo_hz / settings.sample_rate),
      d_drift(settings.drift_hz_per_s / (settings.sample_rate * settings.sample_rate)),
      d_linewidth(settings.linewidth_hz / settings.sample_rate),
      // The real part of this noise has the variance 2 pi linewidth, as a step of the phase must.
      d_noise_source({}, -10 * std::log10(4 * pi * d_linewidth), ~settings.seed) {}

void oscillator::apply(cfloat* h, cfloat* v, size_t count) {
    if (d_frequency == 0 && d_drift == 0 && d_linewidth == 0)
        return;
    d_steps.clear();
    d_steps.resize(count);
    cfloat* steps = d_steps.h.data();
    cfloat* unused = d_steps.v.data();
    if (d_linewidth > 0)
        d_noise_source.apply(d_index, steps, unused, count, steps, unused);

    d_angles.resize(count);
    for (size_t i = 0; i < count; ++i) {
        const auto n = double(int64_t(d_index + i));
        d_phase_noise += steps[i].real() / (2 * pi);
        const double cycles = n * (d_frequency + n * d_drift / 2) + d_phase_noise;
        d_angles[i] = float(2 * pi * (cycles - double(int64_t(cycles))));
    }
    d_index += count;
    rotate(d_angles.data(), h, v, count, h, v);
}

} // namespace gr::pmod3d
