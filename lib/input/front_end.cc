#include "input/front_end.h"

#include "dsp/pulse.h"

#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

std::optional<double> cycles_a_sample(std::optional<double> offset_hz, double sample_rate) {
    if (!offset_hz)
        return std::nullopt;
    const double limit = sample_rate / 2;
    if (!(std::abs(*offset_hz) <= limit))
        throw std::invalid_argument(
            "the offset (offset_hz) must lie within the band, which reaches " + show(limit) +
            " Hz either side, not at " + show(*offset_hz));
    return *offset_hz / sample_rate;
}

} // namespace

front_end::front_end(double symbol_rate, double sample_rate, std::optional<double> offset_hz)
    : d_symbol_rate(symbol_rate), d_sample_rate(sample_rate),
      d_samples_per_symbol(samples_per_symbol(symbol_rate, sample_rate)),
      d_band(d_samples_per_symbol, cycles_a_sample(offset_hz, sample_rate)) {}

void front_end::append(dual_view samples, size_t count) {
    d_band.append(samples, count);
    if (d_corrector)
        d_corrector->follow(tuned().window());
}

void front_end::correct(const corrections& wanted, const sample_window& input, int64_t first) {
    d_in_use = wanted;
    d_corrector.reset();
    if (!d_in_use.change_samples())
        return;
    d_corrector.emplace(d_in_use, input, std::max(first, input.begin));
    d_corrector->follow(tuned().window());
}

std::optional<corrections> front_end::follow_carrier(double frequency, int64_t next) {
    // In symbol rates. A header is found up to 0.31 away, and the channel filter droops from 0.05.
    constexpr double farthest = 0.15;
    const double away = frequency / (2 * pi);
    if (std::abs(away) < farthest)
        return std::nullopt;
    corrections moved = d_in_use;
    std::array<double, branches> shifts{};
    for (int branch = 0; branch < branches; ++branch) {
        shifts[branch] = moved.swapped[branch] ? -away : away;
        for (spur& each : moved.spurs[branch])
            each.frequency = std::remainder(each.frequency - shifts[branch] / 2, 1);
    }
    if (!d_band.retune(shifts, next - std::abs(moved.lag)))
        return std::nullopt;
    return moved;
}

void front_end::release_before(int64_t tuned_index, int64_t output_index) {
    d_band.release_before(tuned_index);
    if (d_corrector)
        d_corrector->output().release_before(output_index);
}

double front_end::tuned_hz() const {
    const double offset_hz = d_band.offsets()[0] * d_sample_rate;
    return d_in_use.swapped[0] ? -offset_hz : offset_hz;
}

input_corrections front_end::report() const {
    input_corrections made;
    made.iq_swapped = d_in_use.swapped;
    made.clock_ppm = d_in_use.clock_error * 1e6;
    made.tuner_gap_hz = d_in_use.tuner_gap * d_symbol_rate / (2 * pi);
    made.pulse_share = d_in_use.pulse_share;
    made.lag_samples = double(d_in_use.lag) * d_samples_per_symbol / 2;
    for (int branch = 0; branch < branches; ++branch) {
        const double offset_hz = d_band.offsets()[branch] * d_sample_rate;
        made.offset_hz[branch] = offset_hz;
        for (const spur& each : d_in_use.spurs[branch]) {
            const double hz = offset_hz + each.frequency * 2 * d_symbol_rate;
            made.tones.push_back(
                {branch, std::remainder(hz, d_sample_rate), 10 * std::log10(each.level)});
        }
    }
    return made;
}

} // namespace gr::pmod3d
