#include "modem/zero_forcing.h"

#include "sync/flat_fit.h"

namespace gr::pmod3d {
namespace {

/// Returns (H^H H)^-1, the error covariance of zero-forcing, for a channel that is whitened to
/// noise of variance 1.
///
/// A polarization that holds only noise would be amplified without bound, and would leak into the
/// other. It is given the precision (inverse variance) of an unknown symbol instead, so its
/// estimates come out near zero.
matrix2 error_covariance(const matrix2& whitened) {
    constexpr double absent_snr = 0.03, precision_of_zeros = 2;
    // This floor on the weaker polarization's SNR keeps the inverse within the precision of a
    // float.
    constexpr double least_relative_snr = 2e-6;
    const matrix2 gram = multiply(adjoint(whitened), whitened);
    const auto [weak, strong] = eigenvalues(gram);
    matrix2 safe = add(gram, identity_matrix, least_relative_snr * strong);
    if (strong < 2 * absent_snr) {
        safe = add(safe, identity_matrix, precision_of_zeros);
    } else if (weak < absent_snr) {
        const matrix2 onto_weak = subtract(scaled(identity_matrix, strong), gram);
        safe = add(safe, onto_weak, precision_of_zeros / (strong - weak));
    }
    return scaled(adjugate(safe), 1 / determinant(safe).real());
}

} // namespace

matrix2 zero_force(const channel_tracker& tracker, size_t symbols, dual_samples& estimates) {
    const matrix2 white = whitener(tracker.noise());
    estimates.resize(symbols);
    matrix2 mean{};
    for (size_t first = 0; first < symbols; first += tracker.span()) {
        const size_t count = std::min(tracker.span(), symbols - first);
        const matrix2 whitened = multiply(white, tracker.channel_at(first));
        const matrix2 covariance = error_covariance(whitened);
        const matrix2 zero_forcing = multiply(covariance, multiply(adjoint(whitened), white));
        transform(zero_forcing, dual_view(tracker.symbols()) + first, count, &estimates.h[first],
                  &estimates.v[first]);
        mean = add(mean, covariance, double(count) / double(symbols));
    }
    return mean;
}

} // namespace gr::pmod3d
