#include "sync/timing_error.h"

#include "dsp/pulse.h"
#include "sync/clock_estimate.h"

namespace gr::pmod3d {
namespace {

constexpr size_t edge = slope_taps.size() / 2;

jones_vector slope_at(const dual_samples& z, size_t n) {
    cfloat h, v;
    for (size_t k = 1; k <= edge; ++k) {
        h += slope_taps[edge + k] * (z.h[n + k] - z.h[n - k]);
        v += slope_taps[edge + k] * (z.v[n + k] - z.v[n - k]);
    }
    return {h, v};
}

double real_inner(const jones_vector& a, const jones_vector& b) {
    return (times_conj(b[0], a[0]) + times_conj(b[1], a[1])).real();
}

/// The sums of a weighted least-squares line.
struct line_sums {
    double weight = 0, weight_by_time = 0, weight_by_time_squared = 0;
    double pull = 0, pull_by_time = 0;

    /// A measurement's pull is its weight times its value.
    void include(double time, double its_weight, double its_pull) {
        weight += its_weight;
        weight_by_time += its_weight * time;
        weight_by_time_squared += its_weight * time * time;
        pull += its_pull;
        pull_by_time += its_pull * time;
    }
};

} // namespace

timing_error measure_timing(const channel_tracker& tracker) {
    const dual_samples& z = tracker.symbols();
    const matrix2 precision = precision_of(tracker.noise());
    line_sums sums;
    double count = 0;
    tracker.for_each_error([&](size_t n, const jones_vector& error) {
        if (n < edge || n + edge >= z.size())
            return;
        const jones_vector slope = slope_at(z, n);
        const jones_vector matched = multiply(precision, slope);
        sums.include(double(n), real_inner(matched, slope), real_inner(matched, error));
        ++count;
    });

    // A short frame says little of the clock, so what is usual holds the slope down.
    const double prior = 0.5 / (usual_clock_error * usual_clock_error);
    const double offset_weight = sums.weight + 1e-9;
    const double slope_weight = sums.weight_by_time_squared + prior;
    const double shared = sums.weight_by_time;
    const double scale = 1 / (offset_weight * slope_weight - shared * shared);
    const double offset = (slope_weight * sums.pull - shared * sums.pull_by_time) * scale;
    const double slope = (offset_weight * sums.pull_by_time - shared * sums.pull) * scale;

    const double drift = slope * double(z.size());
    const double mean_square = offset * offset + offset * drift + drift * drift / 3;
    return {offset, slope, std::sqrt(mean_square), mean_square * sums.weight / count / branches};
}

} // namespace gr::pmod3d
