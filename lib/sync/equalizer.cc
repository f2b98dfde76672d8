#include "sync/equalizer.h"

#include "dsp/copies.h"
#include "dsp/filters.h"
#include "sync/normal_equations.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t taps = equalizer::taps;
/// A "pair" is the two taps, on H and on V, at one time offset.
constexpr size_t pairs = taps / 2;
/// The time offset of each pair, in half symbols. Multipath echoes arrive late, so cancelling them
/// needs more taps on earlier samples.
constexpr int pair_offsets[pairs] = {0, -1, 1, -2, 2, -3, -4, -5, 3, 4, -6, -7, -8, -9, 5, 6};
/// The range of whole-symbol lags that these offsets cover.
constexpr int first_lag = -4, lags = 8;
/// The index at which each group of taps ends. The groups serve, in order, the flat channel, the
/// inter-channel delay, echoes, and (the last two) what remains after the echoes are cancelled.
constexpr size_t group_ends[] = {2, 10, 16, 20, taps};
/// A group is dropped unless it explains this many times the energy that it would explain of pure
/// noise. Noise alone seldom reaches that, so a flat channel nearly always gets a flat equaliser.
constexpr double significance = 1.7;

static_assert(taps == normal_equations::inputs);

/// The input of a pair of taps: the sampler's early or on-time output, at a lag in whole symbols.
struct tap_pair {
    bool early;
    int lag;

    dual_view in(const symbol_sampler& input) const {
        const dual_view stream = early ? input.early() : input.on_time();
        return {stream.h + lag, stream.v + lag};
    }
};

constexpr tap_pair pair_at(size_t index) {
    const bool early = pair_offsets[index] % 2 != 0;
    return {early, (pair_offsets[index] + early) / 2};
}

/// The 2x2 correlation of two streams at any two lags.
class lag_table {
public:
    lag_table(dual_view a, dual_view b, size_t count) {
        for (int k = 0; k < lags; ++k) {
            d_sums[k][0] = cross_moment(a + k, b, count);
            d_sums[0][k] = a.h == b.h ? adjoint(d_sums[k][0]) : cross_moment(a, b + k, count);
        }
        // Increasing both lags by one changes only the first and the last term of a sum.
        for (int k = 0; k + 1 < lags; ++k) {
            for (int l = 0; l + 1 < lags; ++l) {
                const matrix2 gained = outer(a.at(count + k), b.at(count + l));
                const matrix2 lost = outer(a.at(k), b.at(l));
                d_sums[k + 1][l + 1] = subtract(add(d_sums[k][l], gained), lost);
            }
        }
    }

    const matrix2& at(int lag_a, int lag_b) const {
        return d_sums[lag_a - first_lag][lag_b - first_lag];
    }

private:
    matrix2 d_sums[lags][lags];
};

/// The taps' inputs for training on the first `count` symbols, with the correlation between any two
/// pairs.
class leading_input {
public:
    leading_input(const symbol_sampler& input, size_t count)
        : leading_input(input, tap_pair{false, first_lag}.in(input),
                        tap_pair{true, first_lag}.in(input), count) {}

    dual_view run(size_t pair) const { return pair_at(pair).in(d_input); }
    matrix2 between(size_t first, size_t second) const {
        const tap_pair a = pair_at(first);
        const tap_pair b = pair_at(second);
        if (a.early == b.early)
            return (a.early ? d_early : d_on_time).at(a.lag, b.lag);
        return a.early ? d_mixed.at(a.lag, b.lag) : adjoint(d_mixed.at(b.lag, a.lag));
    }

private:
    leading_input(const symbol_sampler& input, dual_view on_time, dual_view early, size_t count)
        : d_input(input), d_on_time(on_time, on_time, count), d_early(early, early, count),
          d_mixed(early, on_time, count) {}

    const symbol_sampler& d_input;
    lag_table d_on_time, d_early, d_mixed;
};

/// Removing the means keeps the transmitter's carrier leak from affecting the taps.
matrix2 without_means(const matrix2& moment, const jones_vector& total_a,
                      const jones_vector& total_b, size_t count) {
    return add(moment, outer(total_a, total_b), -1.0 / double(count));
}

/// The taps' inputs for training on symbols at arbitrary positions.
class gathered_input {
public:
    gathered_input(const symbol_sampler& input, const std::vector<size_t>& positions) {
        for (size_t pair = 0; pair < pairs; ++pair) {
            const dual_view from = pair_at(pair).in(input);
            d_runs[pair].resize(positions.size());
            for (size_t k = 0; k < positions.size(); ++k) {
                d_runs[pair].h[k] = from.h[positions[k]];
                d_runs[pair].v[k] = from.v[positions[k]];
            }
        }
    }

    dual_view run(size_t pair) const { return d_runs[pair]; }
    matrix2 between(size_t a, size_t b) const {
        return cross_moment(d_runs[a], d_runs[b], d_runs[a].size());
    }

private:
    std::array<dual_samples, pairs> d_runs;
};

template <class Input>
void build(const Input& input, dual_view wanted, size_t count, normal_equations& system) {
    const auto set_block = [&](size_t row_pair, size_t column_pair, const matrix2& block) {
        for (size_t k = 0; k < block.size(); ++k)
            system.set(2 * row_pair + k / 2, 2 * column_pair + k % 2, block[k]);
    };
    const jones_vector wanted_total = total_of(wanted, count);
    jones_vector totals[pairs];
    for (size_t i = 0; i < pairs; ++i)
        totals[i] = total_of(input.run(i), count);

    for (size_t j = 0; j < pairs; ++j) {
        for (size_t i = j; i < pairs; ++i) {
            const matrix2 moment = input.between(i, j);
            set_block(i, j, without_means(moment, totals[i], totals[j], count));
        }
        const matrix2 moment = cross_moment(wanted, input.run(j), count);
        set_block(pairs, j, without_means(moment, wanted_total, totals[j], count));
    }
}

/// Returns the covariance of the residual when all taps are used.
matrix2 residual_noise(dual_view wanted, size_t count, const normal_equations::weights& parts) {
    const jones_vector total = total_of(wanted, count);
    matrix2 residual = without_means(cross_moment(wanted, wanted, count), total, total, count);
    for (const jones_vector& part : parts)
        residual = subtract(residual, outer(part, part));
    return scaled(residual, 1.0 / double(count - taps));
}

/// Shrinks each group after the first by about the fraction of its energy that noise would account
/// for. Returns the effective number of taps that remain in those groups.
double shrink_groups(const matrix2& noise, normal_equations::weights& parts) {
    const matrix2 white = whitener(noise);
    double kept_taps = 0;
    for (size_t group = 1; group < std::size(group_ends); ++group) {
        const size_t first = group_ends[group - 1];
        const size_t end = group_ends[group];
        const auto by_chance = double(branches * (end - first));
        double explained = 1e-30;
        for (size_t j = first; j < end; ++j)
            explained += energy(multiply(white, parts[j]));
        const double kept = std::max(1 - std::pow(significance * by_chance / explained, 2), 0.0);
        for (size_t j = first; j < end; ++j)
            parts[j] = scaled(parts[j], kept);
        kept_taps += kept * double(end - first);
    }
    return kept_taps;
}

bool is_zero(const std::array<cfloat, 2>& weights) { return weights == std::array<cfloat, 2>{}; }

} // namespace

void equalizer::train(const symbol_sampler& input, dual_view wanted, size_t count) {
    normal_equations system;
    build(leading_input(input, count), wanted, count, system);
    solve(system, wanted, count);
}

void equalizer::train(const symbol_sampler& input, dual_view wanted,
                      const std::vector<size_t>& positions) {
    normal_equations system;
    build(gathered_input(input, positions), wanted, positions.size(), system);
    solve(system, wanted, positions.size());
}

void equalizer::solve(normal_equations& system, dual_view wanted, size_t count) {
    normal_equations::weights parts = system.factor();
    const double kept_taps = shrink_groups(residual_noise(wanted, count, parts), parts);
    d_training_loss_db = 10 * std::log10(1 + kept_taps / double(count));
    const normal_equations::weights weights = system.solve(parts);
    for (size_t tap = 0; tap < taps; ++tap)
        d_weights[tap] = {cfloat(weights[tap][0]), cfloat(weights[tap][1])};
}

void equalizer::apply(const symbol_sampler& input, size_t count, dual_samples& out) const {
    const cfloat* streams[taps];
    std::array<cfloat, 2> weights[taps];
    size_t used = 0;
    double power_gain = 0;
    for (size_t tap = 0; tap < taps; ++tap) {
        streams[used] = pair_at(tap / 2).in(input).branch(int(tap % 2));
        weights[used] = d_weights[tap];
        power_gain += std::norm(d_weights[tap][0]) + std::norm(d_weights[tap][1]);
        used += is_zero(d_weights[tap]) ? 0 : 1;
    }
    out.resize(count);
    mix_streams(weights, streams, used, count, out.h.data(), out.v.data());
    // Taps that were fitted to a very weak preamble may be applied to a very strong payload, and
    // the output could then overflow.
    if (taps * power_gain * input.energy() < double(largest_usable) * largest_usable)
        return;
    copy_usable(out.h.data(), count, out.h.data());
    copy_usable(out.v.data(), count, out.v.data());
}

matrix2 equalizer::response(double frequency) const {
    matrix2 total{};
    for (size_t pair = 0; pair < pairs; ++pair) {
        const auto& from_h = d_weights[2 * pair];
        const auto& from_v = d_weights[2 * pair + 1];
        if (is_zero(from_h) && is_zero(from_v))
            continue;
        const matrix2 weights{from_h[0], from_v[0], from_h[1], from_v[1]};
        total = add(total, scaled(weights, std::polar(1.0, pi * frequency * pair_offsets[pair])));
    }
    return total;
}

} // namespace gr::pmod3d
