#pragma once

#include <array>
#include <complex>

#define PMOD3D_API __attribute__((visibility("default")))

namespace gr::pmod3d {

/// The complex amplitudes of H and V, in that order.
using jones_vector = std::array<std::complex<double>, 2>;

/// A 2x2 matrix by rows: {HH, HV, VH, VV}, so that y_H = HH x_H + HV x_V.
using matrix2 = std::array<std::complex<double>, 4>;

inline constexpr matrix2 identity_matrix{1.0, 0.0, 0.0, 1.0};

/// The paper's channel matrix H = H_XPD H_PDL, which is not normalised. H_XPD is {1, a, a, 1} with
/// a = 10^(-xpd_db/20), and H_PDL is {1, 0, 0, b} with b = 10^(-pdl_db/20). Both arguments are at
/// least 0 dB, and xpd_db may be infinite.
PMOD3D_API matrix2 channel_matrix(double xpd_db, double pdl_db);

} // namespace gr::pmod3d
