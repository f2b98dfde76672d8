#include "channel/oscillator.h"

#include "dsp/rotation.h"

#include <cmath>

namespace gr::pmod3d {

void oscillator::configure(const oscillator_settings& settings) {
    const auto n = double(d_index - d_changed_at);
    const double cycles = n * (d_settings.frequency + d_drifted + n * d_settings.drift / 2);
    d_phase = std::fmod(
        d_phase + cycles + d_settings.pass_cycles(d_index) - settings.pass_cycles(d_index), 1);
    d_drifted += n * d_settings.drift;
    d_changed_at = d_index;
    d_settings = settings;
    // The real part of this noise has the variance 2 pi linewidth, as each step of the Wiener phase
    // must.
    d_noise_source = {{}, -10 * std::log10(4 * pi * settings.linewidth), settings.seed};
}

bool oscillator::work_out_angles(size_t count) {
    const double frequency = d_settings.frequency + d_drifted;
    const double drift = d_settings.drift;
    if (frequency == 0 && drift == 0 && d_settings.linewidth == 0 && d_phase == 0 &&
        !d_settings.pass)
        return false;
    d_steps.clear();
    d_steps.resize(count);
    cfloat* steps = d_steps.h.data();
    cfloat* unused = d_steps.v.data();
    if (d_settings.linewidth > 0)
        d_noise_source.apply(d_index, steps, unused, count, steps, unused);

    d_angles.resize(count);
    for (size_t i = 0; i < count; ++i) {
        const auto n = double(int64_t(d_index - d_changed_at + i));
        d_phase += steps[i].real() / (2 * pi);
        const double cycles =
            n * (frequency + n * drift / 2) + d_phase + d_settings.pass_cycles(d_index + i);
        d_angles[i] = float(2 * pi * (cycles - double(int64_t(cycles))));
    }
    d_index += count;
    return true;
}

void oscillator::apply(cfloat* h, cfloat* v, size_t count) {
    if (work_out_angles(count))
        rotate(d_angles.data(), h, v, count, h, v);
}

void oscillator::apply(cfloat* branch, size_t count) {
    if (work_out_angles(count))
        rotate(d_angles.data(), branch, d_steps.v.data(), count, branch, d_steps.v.data());
}

} // namespace gr::pmod3d
