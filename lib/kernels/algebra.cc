#include "kernels/algebra.h"

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>

namespace gr::pmod3d {

std::array<double, 2> eigenvalues(const matrix2& m) {
    const double mean = (m[0].real() + m[3].real()) / 2;
    const double spread = std::sqrt(std::norm(m[0].real() - mean) + std::norm(m[1]));
    return {mean - spread, mean + spread};
}

matrix2 whitener(const matrix2& covariance) {
    const double floor = 1e-6 * std::abs(real_trace(covariance)) + 1e-30;
    const double added = std::max(floor - eigenvalues(covariance)[0], 0.0);
    const double first = std::max(covariance[0].real() + added, floor);
    const cdouble leak = covariance[2] / first;
    const double rest = std::max(covariance[3].real() + added - std::norm(leak) * first, floor);
    return {1 / std::sqrt(first), 0.0, -leak / std::sqrt(rest), 1 / std::sqrt(rest)};
}

std::string show(double value) {
    std::ostringstream text;
    text << value;
    return std::isnan(value) ? "NaN" : text.str();
}

void require_finite(double value, const std::string& name) {
    if (!std::isfinite(value))
        throw std::invalid_argument(name + " must be finite, not " + show(value));
}

void require_finite(const matrix2& m, const std::string& name) {
    for (const cdouble& entry : m) {
        require_finite(entry.real(), name);
        require_finite(entry.imag(), name);
        if (std::norm(entry) > 1e60)
            throw std::invalid_argument(name + " has an entry too large for 32-bit samples");
    }
}

void require_covariance(const matrix2& m, const std::string& name) {
    require_finite(m, name);
    const double tolerance = 1e-6 * std::sqrt(energy(m));
    const double skew =
        std::abs(m[1] - std::conj(m[2])) + std::abs(m[0].imag()) + std::abs(m[3].imag());
    if (skew > tolerance || eigenvalues(m)[0] < -tolerance)
        throw std::invalid_argument(name + " must be Hermitian and positive definite");
}

matrix2 inverse(const matrix2& m, const std::string& name) {
    // Beyond this condition number, 32-bit samples hold no information on the weaker direction.
    if (!(std::abs(determinant(m)) > 1e-7 * energy(m)))
        throw std::invalid_argument(name + " is singular, so it cannot be inverted");
    return scaled(adjugate(m), 1.0 / determinant(m));
}

double noise_variance(double snr_db) {
    if (!(snr_db >= -300))
        throw std::invalid_argument("snr_db must be at least -300 dB, not " + show(snr_db));
    return std::pow(10.0, -snr_db / 10);
}

matrix2 channel_matrix(double xpd_db, double pdl_db) {
    if (!(xpd_db >= 0))
        throw std::invalid_argument("xpd_db must be 0 dB or more, not " + show(xpd_db));
    require_finite(pdl_db, "pdl_db");
    if (pdl_db < 0)
        throw std::invalid_argument("pdl_db must be 0 dB or more, not " + show(pdl_db));
    const double leak = std::pow(10.0, -xpd_db / 20);
    const double loss = std::pow(10.0, -pdl_db / 20);
    return {1.0, leak * loss, leak, loss};
}

} // namespace gr::pmod3d
