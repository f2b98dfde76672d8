#include "dsp/spur_search.h"

#include "dsp/spur_block.h"
#include "dsp/sums.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t most_spurs = 6, fewest_samples = 256;
/// A line's power must be this many times the median of the bins around it. Noise reaches that in
/// one bin out of 1e9.
constexpr float line_over_median = 30;
constexpr size_t neighbourhood_bins = 256;
/// Spurs within this many bins bias each other's fit. More than two lines so close together are
/// taken for one spur whose frequency wanders.
constexpr double close_bins = 16;
/// If there are more than most_spurs lines, they may be a comb. A spur must then have this many
/// times the power of the last line that was fitted.
constexpr double over_comb = 4;
/// The lowest spur::level that is reported. A stream of frames of equal length has weaker lines of
/// its own, which the receiver needs.
constexpr double least_level = 0.01;
/// Lines within this many bins count as one spur that starts, stops or wanders.
constexpr double same_bins = 2;
/// Rounding errors leave lines at this fraction of a strong spur's power.
constexpr double least_power_share = 1e-8;

/// Returns a spur's complex amplitude in each block, with its phase referred to the first block.
std::vector<cdouble> amplitudes_by_block(double frequency, const cfloat* samples, size_t count) {
    const spur_block block(frequency);
    std::vector<cdouble> amplitudes(count / spur_block::size);
    cdouble rotated = 1;
    for (cdouble& amplitude : amplitudes) {
        amplitude = times_conj(block.amplitude_in(samples), rotated);
        rotated = times(rotated, block.rotation());
        samples += spur_block::size;
    }
    return amplitudes;
}

/// Returns the small phase rotation per block, in radians, that best fits the amplitudes. It uses
/// Newton's method.
double fit_rotation(const std::vector<cdouble>& amplitudes) {
    constexpr int steps = 4;
    const auto count = double(amplitudes.size());
    double angle = 0;
    for (int step = 0; step < steps; ++step) {
        const cdouble back = std::polar(1.0, -angle);
        cdouble rotated = 1, total = 0, moment = 0;
        for (size_t k = 0; k < amplitudes.size(); ++k) {
            const cdouble term = times(amplitudes[k], rotated);
            total += term;
            moment += (double(k) - (count - 1) / 2) * term;
            rotated = times(rotated, back);
        }
        const double lean = times_conj(moment, total).imag() / (std::norm(total) + 1e-300);
        angle += std::clamp(12 * lean / (count * count - 1), -pi / count, pi / count);
    }
    return angle;
}

} // namespace

cdouble spur_amplitude(double frequency, const cfloat* samples, size_t count) {
    const std::vector<cdouble> amplitudes = amplitudes_by_block(frequency, samples, count);
    cdouble mean = 0;
    for (const cdouble& amplitude : amplitudes)
        mean += amplitude / double(amplitudes.size());
    return mean;
}

void spur_search::load(const cfloat* samples, size_t count) {
    d_rest.assign(samples, samples + count / spur_block::size * spur_block::size);
    const size_t size = next_power_of_two(d_rest.size());
    if (!d_spectrum || d_spectrum->size() != size)
        d_spectrum.emplace(size);
}

double spur_search::bins_between(double a, double b) const {
    return std::abs(std::remainder(a - b, 1)) * double(d_rest.size());
}

std::optional<double> spur_search::strongest_line(const std::vector<fitted_spur>& known) {
    const size_t size = d_spectrum->size();
    d_powers.assign(size, 0);
    d_spectrum->add(d_rest.data(), d_rest.size(), nullptr, d_powers.data());
    for (size_t bins_passed = 0; bins_passed < neighbourhood_bins; ++bins_passed) {
        const size_t peak = std::max_element(d_powers.begin(), d_powers.end()) - d_powers.begin();
        std::array<float, neighbourhood_bins> around;
        for (size_t k = 0; k < around.size(); ++k)
            around[k] = d_powers[(peak + k - around.size() / 2) % size];
        auto* const median = around.begin() + around.size() / 2;
        std::nth_element(around.begin(), median, around.end());
        if (!(d_powers[peak] > line_over_median * *median))
            break;

        const double frequency = std::remainder(double(peak) / double(size), 1);
        const auto is_close = [&](const fitted_spur& t) {
            return bins_between(t.frequency, frequency) < close_bins;
        };
        if (std::count_if(known.begin(), known.end(), is_close) < 2)
            return frequency;
        d_powers[peak] = *median;
    }
    return std::nullopt;
}

void spur_search::add(const fitted_spur& found, float sign) {
    const spur_block block(found.frequency);
    cdouble amplitude = found.amplitude;
    for (size_t first = 0; first < d_rest.size(); first += spur_block::size) {
        block.subtract(-sign * cfloat(amplitude), 0, spur_block::size, &d_rest[first]);
        amplitude = times(amplitude, block.rotation());
    }
}

spur_search::fitted_spur spur_search::take_out(double frequency) {
    const double rotation =
        fit_rotation(amplitudes_by_block(frequency, d_rest.data(), d_rest.size()));
    frequency += rotation / (2 * pi * spur_block::size);
    const fitted_spur found{frequency, spur_amplitude(frequency, d_rest.data(), d_rest.size())};
    add(found, -1);
    return found;
}

/// Refits the newest spur and those near it in turn, each with the others subtracted.
void spur_search::refit_neighbours(std::vector<fitted_spur>& spurs) {
    constexpr int rounds = 4;
    const double newest = spurs.back().frequency;
    const auto is_close = [&](const fitted_spur& t) {
        return bins_between(t.frequency, newest) < close_bins;
    };
    if (std::none_of(spurs.begin(), spurs.end() - 1, is_close))
        return;
    for (int round = 0; round < rounds; ++round) {
        for (fitted_spur& each : spurs) {
            if (is_close(each)) {
                add(each, 1);
                each = take_out(each.frequency);
            }
        }
    }
}

bool spur_search::has_line(const cfloat* samples, size_t count) {
    if (count < fewest_samples)
        return false;
    load(samples, count);
    const std::optional<double> line = strongest_line({});
    if (!line)
        return false;
    const double power = std::norm(take_out(*line).amplitude);
    return power > least_level * power_sum(d_rest.data(), d_rest.size()) / double(d_rest.size());
}

std::vector<spur> spur_search::find(const cfloat* samples, size_t count) {
    if (count < fewest_samples)
        return {};
    load(samples, count);
    std::vector<fitted_spur> fitted;
    while (fitted.size() <= most_spurs) {
        const std::optional<double> line = strongest_line(fitted);
        if (!line)
            break;
        fitted.push_back(take_out(*line));
        refit_neighbours(fitted);
    }

    double least = 0;
    for (const fitted_spur& each : fitted)
        least = std::max(least, least_power_share * std::norm(each.amplitude));
    const double rest = power_sum(d_rest.data(), d_rest.size()) / double(d_rest.size()) + least;
    if (fitted.size() > most_spurs)
        least = std::max(least, over_comb * std::norm(fitted.back().amplitude));
    least = std::max(least, least_level * rest);
    std::vector<spur> spurs;
    for (const fitted_spur& each : fitted) {
        const auto is_same = [&](const spur& t) {
            return bins_between(t.frequency, each.frequency) < same_bins;
        };
        if (std::norm(each.amplitude) > least && std::none_of(spurs.begin(), spurs.end(), is_same))
            spurs.push_back({each.frequency, std::norm(each.amplitude) / rest});
    }
    return spurs;
}

} // namespace gr::pmod3d
