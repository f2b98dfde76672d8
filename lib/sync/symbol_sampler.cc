#include "sync/symbol_sampler.h"

#include "dsp/copies.h"
#include "dsp/filters.h"
#include "dsp/rotation.h"
#include "dsp/sums.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// One set of filter taps serves up to `run` symbols, as long as the timing drifts by no more than
/// largest_slip symbols over them.
constexpr size_t run = 32;
constexpr double largest_slip = 0.013;
static_assert(4 * usual_pulse_reach == tile_taps && 2 * run == tile_outputs);
/// A mean is treated as DC only if its power is this many times what chance would give. The symbols
/// have a small mean of their own, and removing that would distort them.
constexpr float dc_significance = 20;

/// Returns `from` if the samples have no significant DC. Otherwise it writes them without their DC
/// to `spare`, and returns `spare`.
const cfloat* without_dc(const cfloat* from, size_t count, float energy, cfloat* spare) {
    const auto size = float(count);
    const cfloat mean = sum(from, count) / size;
    if (std::norm(mean) * size < dc_significance * energy / size)
        return from;
    std::transform(from, from + count, spare, [&](cfloat sample) { return sample - mean; });
    return spare;
}

} // namespace

void symbol_sampler::load(const sample_window& window, double start, size_t symbols,
                          double frequency) {
    const int64_t either_side = margin(d_pulse);
    d_first = int64_t(std::floor(start)) - either_side;
    const auto size =
        int64_t(2 * double(symbols + 2 * run) * (1 + max_clock_error)) + 2 * either_side;
    // `begin` and `end` delimit the part of the loaded range that the window holds.
    const int64_t begin = std::clamp<int64_t>(window.begin - d_first, 0, size);
    const int64_t end = std::clamp<int64_t>(window.end - d_first, begin, size);

    d_rotated.resize(size);
    for (int branch = 0; branch < branches; ++branch) {
        cfloat* to = d_rotated.branch(branch).data();
        std::fill(to, to + begin, 0);
        std::fill(to + end, to + size, 0);
    }
    d_energy = 0;
    if (end == begin)
        return;
    stream_pair clean{};
    for (int branch = 0; branch < branches; ++branch) {
        const cfloat* held = window.from(d_first + begin).branch(branch);
        const float energy = power_sum(held, end - begin);
        clean[branch] = without_dc(held, end - begin, energy, &d_rotated.branch(branch)[begin]);
        d_energy += energy;
    }
    const double step = -frequency / 2;
    rotate_steadily(step * (double(d_first + begin) - start), step, clean, end - begin,
                    &d_rotated.h[begin], &d_rotated.v[begin]);
}

void symbol_sampler::straighten(const carrier_path& path, double clock_error, double still) {
    const size_t count = d_rotated.size();
    std::vector<float> angles(count);
    std::vector<cfloat> unused(count);
    for (int branch = 0; branch < branches; ++branch) {
        for (size_t i = 0; i < count; ++i) {
            const double time = double(int64_t(i) - margin(d_pulse)) / (2 * (1 + clock_error));
            angles[i] = wrapped(path.phase(branch, still) - path.phase(branch, time));
        }
        cfloat* samples = d_rotated.branch(branch).data();
        rotate(angles.data(), samples, unused.data(), count, samples, unused.data());
    }
}

void symbol_sampler::sample(const frame_timing& timing, size_t symbols) {
    const size_t count = (symbols + 2 * reach + run - 1) / run * run;
    d_on_time.resize(count);
    d_early.resize(count);
    const int taps = 4 * d_pulse.reach();
    const auto last_first_tap = double(d_rotated.size() - 2 * run - taps);

    size_t held = run;
    while (double(held) * std::abs(timing.clock_error) > largest_slip && held > 1)
        held /= 2;

    cfloat filtered[2 * run];
    for (size_t first = 0; first < count; first += held) {
        // Each run begins with an early output, and uses the clock's drift at the middle of the
        // run.
        const double symbol = double(first) - reach - 0.5;
        const double drift = timing.clock_error * (symbol + double(held) / 2);
        const double centre = timing.start - double(d_first) + 2 * (symbol + drift);
        const double first_tap = std::clamp(centre + 1 - taps / 2.0, 0.0, last_first_tap);
        const auto whole = size_t(first_tap);
        const float* filter = d_pulse.matched_taps(first_tap - double(whole));
        for (int branch = 0; branch < branches; ++branch) {
            filter_tile(filter, taps, &d_rotated.branch(branch)[whole], filtered);
            deinterleave(filtered, held, &d_early.branch(branch)[first],
                         &d_on_time.branch(branch)[first]);
        }
    }
}

} // namespace gr::pmod3d
