#include "link/symbol_sampler.h"

#include "kernels/filters.h"
#include "link/pulse.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr int taps = 4 * pulse_reach, phases = 256;
/// The timing is held for this many symbols; at 100 ppm it moves 0.003 of one.
constexpr size_t run = 32;
/// Samples loaded either side of the frame, for the filter, the reach and a changed start.
constexpr int64_t margin = 32;

const float* matched_taps(double fraction) {
    static const auto bank = [] {
        std::vector<float> made;
        for (int row = 0; row <= phases; ++row)
            for (int k = 1 - taps / 2; k <= taps / 2; ++k)
                made.push_back(float(pulse((k - double(row) / phases) / 2) / 2));
        return made;
    }();
    return &bank[std::lround(fraction * phases) * taps];
}

void copy_without_dc(const cfloat* from, size_t count, cfloat* to) {
    const auto size = float(count);
    cfloat mean = sum(from, count) / size;
    // The symbols have a small mean of their own, and removing that would distort them.
    if (std::norm(mean) * size < 20 * power_sum(from, count) / size)
        mean = 0;
    for (size_t i = 0; i < count; ++i)
        to[i] = from[i] - mean;
}

} // namespace

void symbol_sampler::load(const sample_window& samples, double start, size_t symbols,
                          double frequency) {
    d_first = int64_t(std::floor(start)) - margin;
    const auto size = int64_t(2 * double(symbols + run) * (1 + max_clock_error)) + 2 * margin;
    const int64_t begin = std::clamp<int64_t>(samples.begin - d_first, 0, size);
    const int64_t end = std::clamp<int64_t>(samples.end - d_first, begin, size);
    d_turned.resize(size);
    for (const auto& [from, to] : {std::pair(samples.h, &d_turned.h), {samples.v, &d_turned.v}}) {
        std::fill(to->begin(), to->begin() + begin, 0);
        if (end > begin)
            copy_without_dc(from + (d_first + begin - samples.begin), end - begin, &(*to)[begin]);
        std::fill(to->begin() + end, to->end(), 0);
    }
    d_angles.resize(size);
    // Wrapped now and then, so that 32 bits stay precise through a long frame.
    constexpr int64_t piece = 256;
    const auto step = float(-frequency / 2);
    for (int64_t first = 0; first < size; first += piece) {
        const auto angle =
            float(std::remainder(-frequency / 2 * (double(d_first + first) - start), 2 * pi));
        const int count = int(std::min(piece, size - first));
        for (int i = 0; i < count; ++i)
            d_angles[first + i] = angle + step * float(i);
    }
    rotate(d_angles.data(), d_turned.h.data(), d_turned.v.data(), size, d_turned.h.data(),
           d_turned.v.data());
}

void symbol_sampler::sample(const frame_timing& timing, size_t symbols) {
    const size_t count = (symbols + 2 * reach + run - 1) / run * run;
    const auto last_start = double(d_turned.size() - 2 * run - taps);
    for (auto& branch : d_streams)
        for (auto& stream : branch)
            stream.resize(count);
    for (size_t first = 0; first < count; first += run) {
        const double symbol = double(first) - reach - 0.5;
        const double time = timing.start - double(d_first) + 2 * symbol +
                            2 * timing.clock_error * (symbol + run / 2.0) + 1 - taps / 2.0;
        const double bounded = std::clamp(time, 0.0, last_start);
        const auto whole = size_t(bounded);
        const float* filter = matched_taps(bounded - double(whole));
        for (int branch = 0; branch < 2; ++branch) {
            cfloat filtered[2 * run];
            filter_real(filter, taps, &(branch ? d_turned.v : d_turned.h)[whole], 2 * run,
                        filtered);
            deinterleave(filtered, run, &d_streams[branch][1][first], &d_streams[branch][0][first]);
        }
    }
}

} // namespace gr::pmod3d
