#include "sync/carrier_path.h"

#include "sync/flat_fit.h"
#include "sync/phase_smoother.h"

#include <cmath>
#include <utility>

namespace gr::pmod3d {
namespace {

/// The limits of the search, in radians per symbol and in radians per symbol squared. For
/// comparison, a low-orbit satellite at 437 MHz and 9600 symbols/s drifts by 1.1e-5.
constexpr double farthest_frequency = 0.012, fastest_drift = 3e-5;
/// The search uses the training and the first searched_pilots pilots. The training is summed in
/// runs of longest_run symbols.
constexpr size_t searched_pilots = 24, longest_run = 16;
/// In radians. search_step is the phase change that one step of the search grid causes at the ends
/// of the searched span. first_phase_error is the Kalman filter's initial standard deviation.
constexpr double search_step = 0.7, first_phase_error = 0.3;
/// The phase deviation at the frame's ends, in radians, below which a path needs no correction.
constexpr double harmless_bend = 0.25;
/// A drift is ignored if it is below harmless_drift (in radians per symbol squared), which the
/// channel tracker follows, or below drift_significance standard deviations of its estimate.
constexpr double harmless_drift = 6e-8, drift_significance = 3;
/// In radians squared. Below this variance, the angle of a reference is as accurate a phase
/// detector as its sine, and has a wider linear range.
constexpr double sure_angle_variance = 0.08;

/// The sum, over a short run of references, of each received value times the conjugate of its
/// expected value. `time` is the run's centre, in symbols.
struct correlation {
    double time;
    jones_vector sum;
};

/// A grid search for the frequency and the drift, which initializes the Kalman filter. At low SNR,
/// sparse pilots are too far apart for the filter to converge by itself from the first pilot.
class rough_path {
public:
    rough_path(const std::vector<correlation>& runs, const std::array<double, branches>& noise,
               double training_middle)
        : d_half_span(runs.back().time / 2) {
        d_path.middle = d_half_span;
        const int drift_steps = int(std::ceil(fastest_drift / drift_step()));
        double best = -1;
        for (int step = -drift_steps; step <= drift_steps; ++step) {
            carrier_path tried{d_half_span, {}, step * drift_step()};
            // Acquisition has already made the frequency 0 at the middle of the training, so the
            // search is centred on the frequency that this drift then gives at the middle of the
            // span.
            const double usual = tried.drift * (d_half_span - training_middle);
            double score = 0;
            for (int branch = 0; branch < branches; ++branch)
                score += fit_frequency(runs, branch, usual, tried) / (noise[branch] + 1e-30);
            if (score > best) {
                best = score;
                d_path = tried;
            }
        }
    }

    const carrier_path& path() const { return d_path; }
    double frequency_step() const { return search_step / d_half_span; }
    double drift_step() const { return 4 * search_step / (d_half_span * d_half_span); }

    static cdouble sum_along(const std::vector<correlation>& runs, int branch,
                             const carrier_path& path) {
        cdouble total;
        for (const auto& [time, sum] : runs)
            total += times(sum[branch], std::polar(1.0, -path.phase(branch, time)));
        return total;
    }

private:
    /// Searches around `usual` for the frequency of `branch`, and stores it in `path`. Returns the
    /// magnitude of the coherent sum at that frequency.
    double fit_frequency(const std::vector<correlation>& runs, int branch, double usual,
                         carrier_path& path) const {
        const int steps = int(std::ceil(farthest_frequency / frequency_step()));
        path.frequencies[branch] = usual - steps * frequency_step();
        std::vector<cdouble> totals(2 * steps + 1);
        for (const auto& [time, sum] : runs) {
            cdouble rotated = times(sum[branch], std::polar(1.0, -path.phase(branch, time)));
            const cdouble rotation = std::polar(1.0, frequency_step() * (path.middle - time));
            for (cdouble& total : totals) {
                total += rotated;
                rotated = times(rotated, rotation);
            }
        }
        const auto is_weaker = [](cdouble a, cdouble b) { return std::norm(a) < std::norm(b); };
        const auto strongest = std::max_element(totals.begin(), totals.end(), is_weaker);
        path.frequencies[branch] += double(strongest - totals.begin()) * frequency_step();
        return std::abs(*strongest);
    }

    double d_half_span;
    carrier_path d_path;
};

/// A Kalman filter whose state is the carrier's phase, frequency and drift.
class drift_filter {
public:
    /// The filter starts at the middle of the rough path, where the phase is `phase` radians.
    drift_filter(const rough_path& rough, int branch, double phase)
        : d_time(rough.path().middle), d_state{phase, rough.path().frequencies[branch],
                                               rough.path().drift} {
        d_covariance[0][0] = std::pow(first_phase_error, 2);
        d_covariance[1][1] = std::pow(rough.frequency_step(), 2);
        d_covariance[2][2] = std::pow(rough.drift_step(), 2);
    }

    /// Moves to `time`, and returns the phase expected there.
    double predict(double time) {
        const double span = time - std::exchange(d_time, time);
        advance(d_state, span);
        // This computes F P F^T for a symmetric P: advance the rows, transpose, and advance them
        // again.
        for (triple& row : d_covariance)
            advance(row, span);
        for (size_t row = 0; row < 3; ++row)
            for (size_t column = 0; column < row; ++column)
                std::swap(d_covariance[row][column], d_covariance[column][row]);
        for (triple& row : d_covariance)
            advance(row, span);
        d_covariance[0][0] += std::abs(span) * usual_oscillator.phase_walk;
        return d_state[0];
    }

    void update(double surprise, double variance) {
        const triple with_phase = d_covariance[0];
        const double weight = 1 / (with_phase[0] + variance);
        for (size_t row = 0; row < 3; ++row) {
            d_state[row] += with_phase[row] * weight * surprise;
            for (size_t column = 0; column < 3; ++column)
                d_covariance[row][column] -= with_phase[row] * weight * with_phase[column];
        }
    }

    double frequency() const { return d_state[1]; }
    double drift() const { return d_state[2]; }
    double frequency_deviation() const { return std::sqrt(std::abs(d_covariance[1][1])); }
    double drift_variance() const { return std::max(d_covariance[2][2], 1e-30); }

private:
    using triple = std::array<double, 3>;

    static void advance(triple& x, double span) {
        x[0] += span * (x[1] + span * x[2] / 2);
        x[1] += span * x[2];
    }

    double d_time;
    triple d_state{};
    std::array<triple, 3> d_covariance{};
};

std::vector<correlation> first_runs(dual_view received, const references& known,
                                    const matrix2& channel) {
    const frame_layout& layout = known.layout;
    const size_t end = layout.training_symbols + searched_pilots * layout.pilot_spacing;
    std::vector<correlation> runs;
    known.for_each(0, std::min(end, layout.symbols()), [&](size_t n) {
        if (n >= layout.training_symbols)
            runs.push_back({double(n), {}});
        else if (n % longest_run == 0)
            runs.push_back({double(n) + (longest_run - 1) / 2.0, {}});
        const jones_vector expected = multiply(channel, known.symbols.at(n));
        for (int branch = 0; branch < branches; ++branch)
            runs.back().sum[branch] +=
                times_conj(cdouble(received.branch(branch)[n]), expected[branch]);
    });
    return runs;
}

} // namespace

bool carrier_path::is_bent() const {
    const double apart = std::abs(gap()) * middle;
    return std::max(apart, std::abs(drift) * middle * middle / 2) > harmless_bend;
}

carrier_path carrier_path::after(const carrier_path& other) const {
    return {middle,
            {frequencies[0] + other.frequencies[0], frequencies[1] + other.frequencies[1]},
            drift + other.drift,
            gap_deviation};
}

carrier_path follow_carrier(dual_view received, const references& known) {
    const frame_layout& layout = known.layout;
    const flat_fit start = fit_flat(received, known.symbols, layout.training_symbols);
    const std::array<double, branches> noise{start.noise[0].real(), start.noise[3].real()};
    const std::vector<correlation> runs = first_runs(received, known, start.channel);
    const rough_path rough(runs, noise, double(layout.training_symbols) / 2);
    const auto filter_of = [&](int branch) {
        return drift_filter(rough, branch,
                            std::arg(rough_path::sum_along(runs, branch, rough.path())));
    };
    std::array<drift_filter, branches> filters{filter_of(0), filter_of(1)};
    known.for_each(0, layout.symbols(), [&](size_t n) {
        const jones_vector expected = multiply(start.channel, known.symbols.at(n));
        for (int branch = 0; branch < branches; ++branch) {
            const double phase = filters[branch].predict(double(n));
            const double strength = std::norm(expected[branch]) + 1e-30;
            const cdouble ahead = times_conj(cdouble(received.branch(branch)[n]),
                                             times(expected[branch], std::polar(1.0, phase)));
            const double variance = noise[branch] / (2 * strength) + 1e-6;
            const bool is_sure = variance < sure_angle_variance;
            filters[branch].update(is_sure ? std::arg(ahead) : ahead.imag() / strength, variance);
        }
    });

    carrier_path path{double(layout.symbols()) / 2};
    double total_weight = 0;
    for (int branch = 0; branch < branches; ++branch) {
        drift_filter& filter = filters[branch];
        filter.predict(path.middle);
        path.frequencies[branch] = filter.frequency();
        path.gap_deviation = std::hypot(path.gap_deviation, filter.frequency_deviation());
        path.drift += filter.drift() / filter.drift_variance();
        total_weight += 1 / filter.drift_variance();
    }
    path.drift /= total_weight;
    // Phase noise alone also bends the path, so only a significant drift is kept.
    if (std::abs(path.drift) <
        std::max(harmless_drift, drift_significance / std::sqrt(total_weight)))
        path.drift = 0;
    // A frequency outside the signal's band can only come from meaningless samples.
    const double fastest = std::abs(path.frequencies[0]) + std::abs(path.frequencies[1]) +
                           std::abs(path.drift) * path.middle;
    return fastest < 2 ? path : carrier_path();
}

} // namespace gr::pmod3d
