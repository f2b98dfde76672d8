#include "channel/level_meter.h"

#include "dsp/sums.h"
#include "kernels/algebra.h"

#include <algorithm>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

constexpr double window_symbols = 128;
/// Multiples of signal_power: the limit on a window's mean power (6 dB), and the cap on the power
/// that one sample counts for.
constexpr double most_excess = 4, most_excess_of_a_sample = 16;

double capped_energy(dual_view samples, size_t count, double cap) {
    double energy = 0;
    for (size_t i = 0; i < count; ++i) {
        const double power = std::norm(cdouble(samples.h[i])) + std::norm(cdouble(samples.v[i]));
        energy += std::isfinite(power) ? std::min(power, cap) : 0;
    }
    return energy;
}

[[noreturn]] void refuse(dual_view samples, size_t count, double signal_power) {
    const double power = capped_energy(samples, count, INFINITY) / double(count);
    throw std::invalid_argument(
        "the input is over 6 dB above the level that the SNR refers to. Its power is about " +
        show(float(power)) + " on H and V together, and that level is " + show(signal_power) +
        ". Scale the input, or give its power as `signal_power`");
}

} // namespace

size_t level_meter::window_samples(double samples_per_symbol) {
    return size_t(window_symbols * samples_per_symbol);
}

void level_meter::add(dual_view samples, size_t count, double samples_per_symbol,
                      double signal_power) {
    const size_t window = window_samples(samples_per_symbol);
    const double most_energy = most_excess * signal_power * double(window);
    for (size_t done = 0; done < count;) {
        const size_t size = std::min(count - done, window - std::min(d_samples, window));
        const dual_view chunk = samples + done;
        // Capping each sample needs a slow loop, which is skipped for a whole window that is within
        // the limit.
        double energy = double(power_sum(chunk.h, size)) + power_sum(chunk.v, size);
        if (size < window || !(energy < most_energy))
            energy = capped_energy(chunk, size, most_excess_of_a_sample * signal_power);
        d_energy += energy;
        d_samples += size;
        done += size;
        if (d_energy > most_energy)
            refuse(chunk, size, signal_power);
        if (d_samples >= window) {
            d_total_energy += d_energy;
            d_weighted_power += d_energy * d_energy / double(d_samples);
            d_active_windows += d_energy > 0 ? 1 : 0;
            d_energy = 0;
            d_samples = 0;
        }
    }
}

double level_meter::power() const {
    const double latest = d_samples > 0 ? d_energy * d_energy / double(d_samples) : 0;
    const double energy = d_total_energy + d_energy;
    return energy > 0 ? (d_weighted_power + latest) / energy : 0;
}

double checked_signal_power(double signal_power) {
    if (!(signal_power >= 1e-20 && signal_power <= 1e20))
        throw std::invalid_argument("`signal_power` must be from 1e-20 to 1e20, not " +
                                    show(signal_power));
    return signal_power;
}

} // namespace gr::pmod3d
