#include "sync/local_line.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// The half-widths of the windows that are tried, in samples.
constexpr size_t reaches[] = {24, 8, 2};
/// A narrower window is noisier, so it must predict clearly better.
constexpr double clear_improvement = 0.95;
/// If a narrower window is no better, the search normally stops. It continues if the error is this
/// many times the noise, because both windows may be far too wide for a fast fade.
constexpr double far_over_noise = 3;
/// A ridge term, in symbols squared. It shrinks the slope when the samples span too little time to
/// show one.
constexpr double slope_ridge = 2e4;
/// A slope is dropped unless its energy is this many times what noise would give.
constexpr double slope_significance = 1.3;
/// The first samples are left out of the prediction error. They hold the training, whose weight
/// would dominate that error, and they have no earlier samples to be predicted from.
constexpr size_t unscored_samples = 2;

} // namespace

local_line::totals local_line::totals::of(const matrix_sample& sample) {
    const double weighted_time = sample.weight * sample.time;
    return {sample.weight, weighted_time, weighted_time * sample.time,
            scaled(sample.value, sample.weight), scaled(sample.value, weighted_time)};
}

local_line::totals local_line::totals::plus(const totals& other, double sign) const {
    return {weight + sign * other.weight, time + sign * other.time,
            time_squared + sign * other.time_squared, add(value, other.value, sign),
            add(value_by_time, other.value_by_time, sign)};
}

matrix2 local_line::totals::line_at(double when, double noise) const {
    const double centre = time / weight;
    const double spread = time_squared - time * centre + slope_ridge;
    const matrix2 trend = add(value_by_time, value, -centre);
    const double by_chance = slope_significance * noise * spread / (energy(trend) + 1e-30);
    const double kept = std::max(1 - by_chance, 0.0);
    return add(scaled(value, 1 / weight), trend, kept * (when - centre) / spread);
}

local_line::totals local_line::window(size_t centre, size_t reach) const {
    const size_t first = centre - std::min(centre, reach);
    const size_t end = std::min(centre + reach + 1, d_samples.size());
    return d_running[end].plus(d_running[first], -1);
}

double local_line::prediction_error(size_t reach) const {
    double error = 0;
    for (size_t i = unscored_samples; i < d_samples.size(); ++i) {
        const matrix_sample& sample = d_samples[i];
        const totals others = window(i, reach).plus(window(i, 0), -1);
        error +=
            sample.weight * energy(subtract(others.line_at(sample.time, d_noise), sample.value));
    }
    return error;
}

local_line::local_line(std::vector<matrix_sample> samples, double spacing, double noise)
    : d_samples(std::move(samples)), d_spacing(spacing), d_noise(noise) {
    d_running.reserve(d_samples.size() + 1);
    d_running.push_back({});
    for (const matrix_sample& sample : d_samples)
        d_running.push_back(d_running.back().plus(totals::of(sample)));

    const double error_of_noise = d_noise * double(d_samples.size());
    double least_error = INFINITY;
    for (const size_t reach : reaches) {
        const double error = prediction_error(reach);
        if (d_reach == 0 || error < clear_improvement * least_error) {
            least_error = error;
            d_reach = reach;
        } else if (!(least_error > far_over_noise * error_of_noise)) {
            break;
        }
    }
}

matrix2 local_line::at(double time) const {
    const auto is_past = [&](const matrix_sample& s) { return s.time < time - d_spacing / 2; };
    const auto nearest = std::partition_point(d_samples.begin(), d_samples.end() - 1, is_past);
    return window(nearest - d_samples.begin(), d_reach).line_at(time, d_noise);
}

} // namespace gr::pmod3d
