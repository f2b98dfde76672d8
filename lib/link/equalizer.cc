#include "link/equalizer.h"

#include "kernels/filters.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t taps = equalizer::taps, pairs = taps / 2;
constexpr int first_lag = -4, lags = 8;

/// In half symbols, for H and then V. Echoes come late, so undoing them takes earlier samples.
constexpr int offsets[pairs] = {0, -1, 1, -2, 2, -3, -4, -5, 3, 4, -6, -7, -8, -9, 5, 6};
/// Where each group ends: the flat channel, skew, echoes, and what undoing those leaves.
constexpr size_t group_ends[] = {2, 10, 16, 20, taps};

/// Where the taps on H and V at one offset read.
struct tap_pair {
    bool early;
    int lag;

    dual_view in(const symbol_sampler& input) const {
        return {input.stream(0, early) + lag, input.stream(1, early) + lag};
    }
};

constexpr tap_pair pair_at(size_t index) {
    const bool early = offsets[index] % 2 != 0;
    return {early, (offsets[index] + early) / 2};
}

/// The lower triangle of a Hermitian matrix by columns, and two more rows for the wanted outputs.
/// Real and imaginary parts lie apart, so that the loops vectorise.
struct normal_equations {
    static constexpr size_t rows = taps + 2;
    double re[taps][rows], im[taps][rows];

    void set(size_t row, size_t column, cdouble value) {
        re[column][row] = value.real(), im[column][row] = value.imag();
    }
    cdouble at(size_t row, size_t column) const { return {re[column][row], im[column][row]}; }

    /// Cholesky. The last two rows become the outputs' parts along each whitened input.
    void factor() {
        const double least = 1e-9 * std::abs(re[0][0] + re[1][1]) + 1e-30;
        for (size_t j = 0; j < taps; ++j) {
            // Half-symbol taps are nearly dependent, and a dead branch is wholly so.
            const double floor = 2e-5 * std::abs(re[j][j]) + least;
            for (size_t k = 0; k < j; ++k) {
                const double a = re[k][j], b = im[k][j];
                for (size_t i = j; i < rows; ++i) {
                    re[j][i] -= re[k][i] * a + im[k][i] * b;
                    im[j][i] -= im[k][i] * a - re[k][i] * b;
                }
            }
            // A huge impulse can leave the sums inconsistent. Such a tap is dropped.
            const double pivot = re[j][j] + floor;
            const double scale = pivot > floor / 2 ? 1 / std::sqrt(pivot) : 0;
            for (size_t i = j; i < rows; ++i)
                re[j][i] *= scale, im[j][i] *= scale;
            re[j][j] = scale > 0 ? 1 / scale : 1;
        }
    }
};

/// The 2x2 correlation of any two pairs of taps, as sums[s][t][k][l] for phases s >= t and lags k
/// and l. Moving both lags on by one changes only the two ends of a sum.
struct input_moments {
    matrix2 sums[2][2][lags][lags];

    input_moments(const symbol_sampler& input, size_t count) {
        for (const auto& [s, t] : {std::pair(0, 0), {1, 0}, {1, 1}}) {
            const dual_view a = tap_pair{s != 0, first_lag}.in(input);
            const dual_view b = tap_pair{t != 0, first_lag}.in(input);
            auto& block = sums[s][t];
            for (int k = 0; k < lags; ++k) {
                block[k][0] = cross_moment(a + k, b, count);
                block[0][k] = s == t ? adjoint(block[k][0]) : cross_moment(a, b + k, count);
            }
            for (int k = 0; k + 1 < lags; ++k)
                for (int l = 0; l + 1 < lags; ++l)
                    block[k + 1][l + 1] =
                        add(add(block[k][l], outer(a.at(count + k), b.at(count + l))),
                            outer(a.at(k), b.at(l)), -1);
        }
    }

    matrix2 between(tap_pair a, tap_pair b) const {
        return a.early >= b.early ? sums[a.early][b.early][a.lag - first_lag][b.lag - first_lag]
                                  : adjoint(sums[1][0][b.lag - first_lag][a.lag - first_lag]);
    }
};

jones_vector total_of(dual_view run, size_t count) {
    return {sum(run.h, count), sum(run.v, count)};
}

void build(const symbol_sampler& input, dual_view wanted, size_t count, normal_equations& system) {
    const input_moments moments(input, count);
    // Taking out the means keeps the transmitter's carrier leak from shaping the taps.
    jones_vector totals[pairs + 1];
    for (size_t i = 0; i <= pairs; ++i)
        totals[i] = total_of(i < pairs ? pair_at(i).in(input) : wanted, count);
    for (size_t j = 0; j < pairs; ++j) {
        for (size_t i = j; i <= pairs; ++i) {
            const matrix2 raw = i < pairs ? moments.between(pair_at(i), pair_at(j))
                                          : cross_moment(wanted, pair_at(j).in(input), count);
            const matrix2 centred = add(raw, outer(totals[i], totals[j]), -1.0 / double(count));
            for (size_t k = 0; k < 4; ++k)
                system.set(2 * i + k / 2, 2 * j + k % 2, centred[k]);
        }
    }
}

} // namespace

void equalizer::train(const symbol_sampler& input, dual_view wanted, size_t count) {
    normal_equations system;
    build(input, wanted, count, system);
    system.factor();

    jones_vector parts[taps];
    matrix2 residual = cross_moment(wanted, wanted, count);
    const jones_vector total = total_of(wanted, count);
    residual = add(residual, outer(total, total), -1.0 / double(count));
    for (size_t j = 0; j < taps; ++j) {
        parts[j] = {system.at(taps, j), system.at(taps + 1, j)};
        residual = add(residual, outer(parts[j], parts[j]), -1);
    }
    // Noise alone would give each whitened part an energy of 2.
    const matrix2 white = whitener(scaled(residual, 1.0 / double(count - taps)));
    for (size_t group = 1; group < std::size(group_ends); ++group) {
        const size_t first = group_ends[group - 1], end = group_ends[group];
        double found = 1e-30;
        for (size_t j = first; j < end; ++j)
            found += energy(multiply(white, parts[j]));
        const double keep = std::max(1 - 1.2 * 2 * double(end - first) / found, 0.0);
        for (size_t j = first; j < end; ++j)
            parts[j] = {keep * parts[j][0], keep * parts[j][1]};
    }
    for (size_t j = taps; j-- > 0;) {
        for (size_t output = 0; output < 2; ++output) {
            for (size_t i = j + 1; i < taps; ++i)
                parts[j][output] -= times(parts[i][output], system.at(i, j));
            parts[j][output] /= system.re[j][j];
            d_weights[j][output] = cfloat(parts[j][output]);
        }
    }
}

void equalizer::apply(const symbol_sampler& input, size_t count, dual_samples& out) const {
    const cfloat* streams[taps];
    size_t used = 1;
    for (size_t tap = 0; tap < taps; ++tap) {
        const dual_view pair = pair_at(tap / 2).in(input);
        streams[tap] = tap % 2 == 0 ? pair.h : pair.v;
        if (d_weights[tap] != std::array<cfloat, 2>{})
            used = tap + 1;
    }
    out.resize(count);
    mix_streams(d_weights.data(), streams, used, count, out.h.data(), out.v.data());
    // Taps fitted to a faint preamble may meet a huge payload.
    for (std::vector<cfloat>* branch : {&out.h, &out.v})
        copy_usable(branch->data(), count, branch->data());
}

matrix2 equalizer::response(double frequency) const {
    matrix2 total{};
    for (size_t pair = 0; pair < pairs; ++pair) {
        const auto &from_h = d_weights[2 * pair], &from_v = d_weights[2 * pair + 1];
        if (from_h != std::array<cfloat, 2>{} || from_v != from_h)
            total = add(total, scaled({from_h[0], from_v[0], from_h[1], from_v[1]},
                                      std::polar(1.0, pi * frequency * offsets[pair])));
    }
    return total;
}

} // namespace gr::pmod3d
