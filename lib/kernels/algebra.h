// 2x2 complex algebra in double precision, for set-up work outside the sample loops.
#pragma once

#include <gnuradio/pmod3d/types.h>

#include <cstdint>
#include <string>

namespace gr::pmod3d {

using cfloat = std::complex<float>;
using cdouble = std::complex<double>;

inline constexpr double pi = 3.14159265358979323846;

/// Reduces an angle to between -2 pi and 2 pi, where a float is precise enough.
inline float wrapped(double angle) {
    constexpr double cycles_per_radian = 1 / (2 * pi);
    return float(angle - 2 * pi * double(int64_t(angle * cycles_per_radian)));
}

// The products a b and a conj(b). They avoid std::complex's operator*, which tests every product
// for NaN in order to recover infinities.
inline cdouble times(cdouble a, cdouble b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
inline cfloat times(cfloat a, cfloat b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
inline cdouble times_conj(cdouble a, cdouble b) { return times(a, std::conj(b)); }

inline jones_vector multiply(const matrix2& m, const jones_vector& x) {
    return {times(m[0], x[0]) + times(m[1], x[1]), times(m[2], x[0]) + times(m[3], x[1])};
}
inline matrix2 multiply(const matrix2& a, const matrix2& b) {
    return {times(a[0], b[0]) + times(a[1], b[2]), times(a[0], b[1]) + times(a[1], b[3]),
            times(a[2], b[0]) + times(a[3], b[2]), times(a[2], b[1]) + times(a[3], b[3])};
}
inline jones_vector add(const jones_vector& a, const jones_vector& b) {
    return {a[0] + b[0], a[1] + b[1]};
}

inline jones_vector subtract(const jones_vector& a, const jones_vector& b) {
    return {a[0] - b[0], a[1] - b[1]};
}

inline jones_vector scaled(const jones_vector& x, cdouble factor) {
    return {times(x[0], factor), times(x[1], factor)};
}

inline matrix2 scaled(const matrix2& m, double factor) {
    return {m[0] * factor, m[1] * factor, m[2] * factor, m[3] * factor};
}
inline matrix2 scaled(const matrix2& m, cdouble factor) {
    return {times(m[0], factor), times(m[1], factor), times(m[2], factor), times(m[3], factor)};
}
inline matrix2 add(const matrix2& a, const matrix2& b, double factor = 1) {
    return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]};
}
inline matrix2 subtract(const matrix2& a, const matrix2& b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]};
}

/// a b^H
inline matrix2 outer(const jones_vector& a, const jones_vector& b) {
    return {times_conj(a[0], b[0]), times_conj(a[0], b[1]), times_conj(a[1], b[0]),
            times_conj(a[1], b[1])};
}
/// The trace of a^H b.
inline cdouble inner(const matrix2& a, const matrix2& b) {
    return times_conj(b[0], a[0]) + times_conj(b[1], a[1]) + times_conj(b[2], a[2]) +
           times_conj(b[3], a[3]);
}
inline matrix2 adjoint(const matrix2& m) {
    return {std::conj(m[0]), std::conj(m[2]), std::conj(m[1]), std::conj(m[3])};
}
inline double real_trace(const matrix2& m) { return (m[0] + m[3]).real(); }

inline cdouble determinant(const matrix2& m) { return m[0] * m[3] - m[1] * m[2]; }
/// The inverse times the determinant.
inline matrix2 adjugate(const matrix2& m) { return {m[3], -m[1], -m[2], m[0]}; }
inline double energy(const jones_vector& x) { return std::norm(x[0]) + std::norm(x[1]); }
inline double energy(const matrix2& m) {
    return std::norm(m[0]) + std::norm(m[1]) + std::norm(m[2]) + std::norm(m[3]);
}

/// The smaller and the larger eigenvalue of a Hermitian matrix.
std::array<double, 2> eigenvalues(const matrix2& m);

/// Returns the whitening matrix W of a covariance R, for which W R W^H = I. If R is nearly
/// singular, white noise is added to it first, so any covariance is accepted.
matrix2 whitener(const matrix2& covariance);

/// Formats a number for an error message.
std::string show(double value);

// These throw std::invalid_argument, with `name` in the message.
void require_finite(double value, const std::string& name);
void require_finite(const matrix2& m, const std::string& name);
void require_covariance(const matrix2& m, const std::string& name);
matrix2 inverse(const matrix2& m, const std::string& name);

/// Returns the noise variance N0 for symbols of unit energy. It is 0 at infinite SNR.
double noise_variance(double snr_db);

} // namespace gr::pmod3d
