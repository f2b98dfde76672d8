#include "dsp/spur_canceller.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// The followers' loop gains. The slowest follower removes a fraction of 1e-4 of the signal.
constexpr std::array<float, 4> gains = {1.0F / 128, 1.0F / 32, 1.0F / 8, 0.35F};
/// Prevents a division by zero when the input is silent.
constexpr float least_power = 1e-30F;
constexpr float misfit_memory_blocks = 64;
/// A follower whose misfit is this many times the best one's is reset to the best one's state.
constexpr float lost_misfit = 1.5F;
/// Frequency offsets in radians per block. Beyond retuning_rate, the phase steps between blocks
/// become noticeable, so the spur_block is retuned. Offsets are clamped to largest_rate.
constexpr float retuning_rate = 0.01F, largest_rate = 0.3F;

} // namespace

void spur_canceller::followed_spur::predict(cfloat measured) {
    const auto rotation = cfloat(block.rotation());
    const auto within = [](float value, float limit) {
        const float raised = value > -limit ? value : -limit;
        return raised < limit ? raised : limit;
    };
#pragma GCC unroll 1
    for (size_t k = 0; k < followers; ++k) {
        const float gain = gains[k];
        const float error_re = measured.real() - re[k], error_im = measured.imag() - im[k];
        misfit[k] += (error_re * error_re + error_im * error_im + least_power - misfit[k]) /
                     misfit_memory_blocks;
        const float strength = re[k] * re[k] + im[k] * im[k] + 4 * gain * misfit[k];
        const float phase_error = within((error_im * re[k] - error_re * im[k]) / strength, 1);
        rate[k] = within(rate[k] + gain * gain / 4 * phase_error, largest_rate);

        const float along = 1 - rate[k] * rate[k] / 2;
        const float rotation_re = rotation.real() * along - rotation.imag() * rate[k];
        const float rotation_im = rotation.real() * rate[k] + rotation.imag() * along;
        const float now_re = re[k] + gain * error_re, now_im = im[k] + gain * error_im;
        re[k] = now_re * rotation_re - now_im * rotation_im;
        im[k] = now_re * rotation_im + now_im * rotation_re;
    }
}

void spur_canceller::followed_spur::update(const cfloat* rest) {
    predict(amplitude() + block.amplitude_in(rest));
    // Fast followers are slightly penalised, so that noise alone does not select one.
    by_follower costs;
    for (size_t k = 0; k < followers; ++k)
        costs[k] = misfit[k] * (1 + gains[k] / 2);
    best = std::min_element(costs.begin(), costs.end()) - costs.begin();

    for (size_t k = 0; k < followers; ++k) {
        if (misfit[k] > lost_misfit * misfit[best]) {
            re[k] = re[best];
            im[k] = im[best];
            rate[k] = rate[best];
            misfit[k] = costs[best];
        }
    }
    if (const float shift = rate[best]; std::abs(shift) > retuning_rate) {
        block = spur_block(block.frequency() + shift / (2 * pi * spur_block::size));
        for (float& each : rate)
            each -= shift;
    }
}

spur_canceller::spur_canceller(const std::vector<spur>& spurs, const cfloat* first_samples,
                               size_t count) {
    std::vector<cfloat> rest(first_samples,
                             first_samples + std::min<size_t>(count, starting_samples));
    for (const spur& each : spurs)
        d_spurs.push_back({spur_block(each.frequency)});
    // Spurs that are close in frequency bias each other's fit. Each round reduces that bias.
    constexpr int rounds = 4;
    for (int round = 0; round < rounds; ++round) {
        for (followed_spur& each : d_spurs) {
            cdouble more = spur_amplitude(each.block.frequency(), rest.data(), rest.size());
            const cfloat so_far = each.amplitude() + cfloat(more);
            each.re.fill(so_far.real());
            each.im.fill(so_far.imag());
            for (size_t end = spur_block::size; end <= rest.size(); end += spur_block::size) {
                each.block.subtract(cfloat(more), 0, spur_block::size,
                                    &rest[end - spur_block::size]);
                more = times(more, each.block.rotation());
            }
        }
    }
}

void spur_canceller::apply(cfloat* samples, size_t count) {
    while (count > 0 && !d_spurs.empty()) {
        const size_t size = std::min(count, spur_block::size - d_filled);
        for (const followed_spur& each : d_spurs)
            each.block.subtract(each.amplitude(), d_filled, size, samples);
        std::copy_n(samples, size, &d_rest[d_filled]);
        d_filled = (d_filled + size) % spur_block::size;
        if (d_filled == 0)
            for (followed_spur& each : d_spurs)
                each.update(d_rest.data());
        samples += size;
        count -= size;
    }
}

} // namespace gr::pmod3d
