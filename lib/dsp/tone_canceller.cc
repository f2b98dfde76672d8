#include "dsp/tone_canceller.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// The slowest takes a share of 1e-4 of the signal with it.
constexpr std::array<float, 4> gains = {1.0F / 128, 1.0F / 32, 1.0F / 8, 0.35F};
constexpr size_t starting_samples = 4096;
constexpr double misfit_memory_blocks = 64;
/// A follower that does this much worse than the best takes over its state.
constexpr double lost_misfit = 1.5;
/// In radians a block. Beyond the first, a block's steps in phase begin to show.
constexpr double retuning_rate = 0.01, largest_rate = 0.3;

} // namespace

void tone_canceller::follower::update(cdouble measured, cdouble turn) {
    const cdouble error = measured - amplitude;
    misfit += (std::norm(error) - misfit) / misfit_memory_blocks;
    const double strength = std::norm(amplitude) + 4 * gain * misfit + 1e-300;
    const double phase_error =
        std::clamp(times_conj(error, amplitude).imag() / strength, -1.0, 1.0);
    rate = std::clamp(rate + gain * gain / 4 * phase_error, -largest_rate, largest_rate);
    const cdouble small_turn(1 - rate * rate / 2, rate);
    amplitude = times(amplitude + double(gain) * error, times(turn, small_turn));
}

void tone_canceller::followed_tone::update(const cfloat* rest) {
    const cdouble measured = followers[best].amplitude + cdouble(block.amplitude_in(rest));
    for (follower& each : followers)
        each.update(measured, block.turn());
    // Chance alone must not favour a quick one.
    const auto cost = [](const follower& f) { return f.misfit * (1 + f.gain / 2); };
    const auto is_better = [&](const follower& a, const follower& b) { return cost(a) < cost(b); };
    best = std::min_element(followers.begin(), followers.end(), is_better) - followers.begin();

    const follower leader = followers[best];
    for (follower& each : followers)
        if (each.misfit > lost_misfit * leader.misfit)
            each = {each.gain, leader.amplitude, leader.rate, cost(leader)};
    if (std::abs(leader.rate) > retuning_rate) {
        block = tone_block(block.frequency() + leader.rate / (2 * pi * tone_block::size));
        for (follower& each : followers)
            each.rate -= leader.rate;
    }
}

tone_canceller::tone_canceller(const std::vector<tone>& tones, const cfloat* first_samples,
                               size_t count) {
    std::vector<cfloat> rest(first_samples, first_samples + std::min(count, starting_samples));
    for (const tone& each : tones)
        d_tones.push_back({tone_block(each.frequency), {}});
    // Tones close together disturb each other's fit, less in each round.
    constexpr int rounds = 4;
    for (int round = 0; round < rounds; ++round) {
        for (followed_tone& each : d_tones) {
            cdouble more = tone_amplitude(each.block.frequency(), rest.data(), rest.size());
            for (size_t k = 0; k < gains.size(); ++k)
                each.followers[k] = {gains[k], each.followers[k].amplitude + more};
            for (size_t end = tone_block::size; end <= rest.size(); end += tone_block::size) {
                each.block.subtract(cfloat(more), 0, tone_block::size,
                                    &rest[end - tone_block::size]);
                more = times(more, each.block.turn());
            }
        }
    }
}

void tone_canceller::apply(cfloat* samples, size_t count) {
    while (count > 0 && !d_tones.empty()) {
        const size_t size = std::min(count, tone_block::size - d_filled);
        for (const followed_tone& each : d_tones)
            each.block.subtract(each.amplitude(), d_filled, size, samples);
        std::copy_n(samples, size, &d_rest[d_filled]);
        d_filled = (d_filled + size) % tone_block::size;
        if (d_filled == 0)
            for (followed_tone& each : d_tones)
                each.update(d_rest.data());
        samples += size;
        count -= size;
    }
}

} // namespace gr::pmod3d
