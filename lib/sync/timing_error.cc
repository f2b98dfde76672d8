#include "sync/timing_error.h"

#include "dsp/filters.h"
#include "dsp/pulse.h"
#include "sync/clock_estimate.h"

namespace gr::pmod3d {
namespace {

constexpr size_t edge = slope_taps.size() / 2;

/// Writes the time derivative of z at each of `positions`, which must be at least `edge` symbols
/// from both ends of z.
void find_slopes(const cfloat* z, const uint32_t* positions, size_t count, cfloat* slopes) {
    const auto is_in_run = [&](const uint32_t& n) { return n - positions[0] == &n - positions; };
    const size_t run = std::partition_point(positions, positions + count, is_in_run) - positions;
    filter_real(slope_taps.data(), slope_taps.size(), z + positions[0] - edge, run, slopes);
    for (size_t k = run; k < count; ++k) {
        const cfloat* at = z + positions[k];
        cfloat slope;
        for (size_t tap = 1; tap <= edge; ++tap)
            slope += slope_taps[edge + tap] * (*(at + tap) - *(at - tap));
        slopes[k] = slope;
    }
}

float real_inner(dual_view a, dual_view b) {
    return (a.h->real() * b.h->real() + a.h->imag() * b.h->imag()) +
           (a.v->real() * b.v->real() + a.v->imag() * b.v->imag());
}

/// The sums for a weighted least-squares fit of a line.
struct line_sums {
    double weight = 0, weight_by_time = 0, weight_by_time_squared = 0;
    double pull = 0, pull_by_time = 0;

    /// Adds one measurement. Its "pull" is its weight times its value.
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
    const std::vector<uint32_t>& all = tracker.positions();
    const size_t first = std::lower_bound(all.begin(), all.end(), edge) - all.begin();
    const size_t count =
        std::lower_bound(all.begin(), all.end(), z.size() - edge) - all.begin() - first;

    dual_samples slopes, matched;
    slopes.resize(count);
    matched.resize(count);
    for (int branch = 0; branch < branches; ++branch)
        find_slopes(z.branch(branch).data(), &all[first], count, slopes.branch(branch).data());
    // The precision matrix is normalised before the 32-bit arithmetic, because its scale is
    // unbounded.
    const matrix2 precision = precision_of(tracker.noise());
    const double size = real_trace(precision);
    transform(scaled(precision, 1 / size), slopes, count, matched.h.data(), matched.v.data());

    line_sums sums;
    const dual_view errors = dual_view(tracker.errors()) + first;
    for (size_t k = 0; k < count; ++k) {
        const dual_view its = dual_view(matched) + k;
        sums.include(all[first + k], size * real_inner(its, dual_view(slopes) + k),
                     size * real_inner(its, errors + k));
    }

    // A short frame says little about the clock error, so a prior of the usual size shrinks the
    // slope.
    const double prior = 0.5 / (usual_clock_error * usual_clock_error);
    const double offset_weight = sums.weight + 1e-9;
    const double slope_weight = sums.weight_by_time_squared + prior;
    const double shared = sums.weight_by_time;
    const double scale = 1 / (offset_weight * slope_weight - shared * shared);
    const double offset = (slope_weight * sums.pull - shared * sums.pull_by_time) * scale;
    const double slope = (offset_weight * sums.pull_by_time - shared * sums.pull) * scale;

    const double drift = slope * double(z.size());
    const double mean_square = offset * offset + offset * drift + drift * drift / 3;
    return {offset, slope, std::sqrt(mean_square),
            mean_square * sums.weight / double(count) / branches};
}

} // namespace gr::pmod3d
