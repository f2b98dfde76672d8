#include "link/equalizer.h"

#include "kernels/filters.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t taps = equalizer::taps;
constexpr int first_lag = -4, lags = 8;

/// In half symbols, for H and then V. Echoes come late, so undoing them takes earlier samples.
constexpr int offsets[taps / 2] = {0, -1, 1, -2, 2, -3, -4, -5, 3, 4, -6, -7, -8, -9, 5, 6};
/// Where each group ends: the flat channel, skew, echoes, and what undoing those leaves.
constexpr size_t group_ends[] = {2, 10, 16, 20, taps};

struct tap_source {
    int branch;
    bool early;
    int lag;

    const cfloat* in(const symbol_sampler& input) const {
        return input.stream(branch, early) + lag;
    }
    int stream() const { return 2 * branch + early; }
};

constexpr tap_source source_of(size_t tap) {
    const int offset = offsets[tap / 2];
    const bool early = offset % 2 != 0;
    return {int(tap % 2), early, (offset + early) / 2};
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
            re[j][j] = std::max(re[j][j], 0.0) + floor;
            const double scale = 1 / std::sqrt(re[j][j]);
            for (size_t i = j; i < rows; ++i)
                re[j][i] *= scale, im[j][i] *= scale;
        }
    }
};

/// sums[s][t][k][l] is the sum of stream s at lag k times the conjugate of stream t at lag l,
/// for s >= t. Moving both lags on by one changes only the two ends of the sum.
void correlate_streams(const symbol_sampler& input, size_t count,
                       cdouble (&sums)[4][4][lags][lags]) {
    for (int s = 0; s < 4; ++s) {
        const cfloat* a = input.stream(s / 2, s % 2) + first_lag;
        for (int t = 0; t <= s; ++t) {
            const cfloat* b = input.stream(t / 2, t % 2) + first_lag;
            auto& block = sums[s][t];
            for (int k = 0; k < lags; ++k) {
                block[k][0] = correlate(a + k, b, count);
                if (k > 0)
                    block[0][k] =
                        s == t ? std::conj(block[k][0]) : cdouble(correlate(a, b + k, count));
            }
            for (int k = 0; k + 1 < lags; ++k)
                for (int l = 0; l + 1 < lags; ++l)
                    block[k + 1][l + 1] =
                        block[k][l] +
                        cdouble(a[count + k] * std::conj(b[count + l]) - a[k] * std::conj(b[l]));
        }
    }
}

void build(const symbol_sampler& input, dual_view wanted, size_t count, normal_equations& system) {
    cdouble sums[4][4][lags][lags];
    correlate_streams(input, count, sums);
    // Taking out the means keeps the transmitter's carrier leak from shaping the taps.
    const cfloat* outputs[2] = {wanted.h, wanted.v};
    cdouble means[taps + 2];
    for (size_t i = 0; i < taps + 2; ++i)
        means[i] = sum(i < taps ? source_of(i).in(input) : outputs[i - taps], count) / float(count);

    for (size_t j = 0; j < taps; ++j) {
        const tap_source b = source_of(j);
        const cdouble total = std::conj(means[j]) * double(count);
        for (size_t i = j; i < taps; ++i) {
            const tap_source a = source_of(i);
            const int s = a.stream(), t = b.stream(), k = a.lag - first_lag, l = b.lag - first_lag;
            system.set(
                i, j, (s >= t ? sums[s][t][k][l] : std::conj(sums[t][s][l][k])) - means[i] * total);
        }
        for (size_t i = taps; i < taps + 2; ++i)
            system.set(
                i, j, cdouble(correlate(outputs[i - taps], b.in(input), count)) - means[i] * total);
    }
}

} // namespace

void equalizer::train(const symbol_sampler& input, dual_view wanted, size_t count) {
    normal_equations system;
    build(input, wanted, count, system);
    system.factor();

    jones_vector parts[taps];
    matrix2 residual = cross_moment(wanted, wanted, count);
    const jones_vector total{sum(wanted.h, count), sum(wanted.v, count)};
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
                parts[j][output] -= parts[i][output] * system.at(i, j);
            parts[j][output] /= system.re[j][j];
            d_weights[j][output] = cfloat(parts[j][output]);
        }
    }
}

void equalizer::apply(const symbol_sampler& input, size_t count, dual_samples& out) const {
    const cfloat* streams[taps];
    size_t used = 1;
    for (size_t tap = 0; tap < taps; ++tap) {
        streams[tap] = source_of(tap).in(input);
        if (d_weights[tap] != std::array<cfloat, 2>{})
            used = tap + 1;
    }
    out.resize(count);
    mix_streams(d_weights.data(), streams, used, count, out.h.data(), out.v.data());
}

matrix2 equalizer::response(double frequency) const {
    matrix2 total{};
    for (size_t tap = 0; tap < taps; tap += 2) {
        const auto &from_h = d_weights[tap], &from_v = d_weights[tap + 1];
        if (from_h != std::array<cfloat, 2>{} || from_v != from_h)
            total = add(total, scaled({from_h[0], from_v[0], from_h[1], from_v[1]},
                                      std::polar(1.0, pi * frequency * offsets[tap / 2])));
    }
    return total;
}

} // namespace gr::pmod3d
