#pragma once

#include <array>
#include <complex>

#define PMOD3D_API __attribute__((visibility("default")))

namespace gr::pmod3d {

/// A field's H and V components.
using jones_vector = std::array<std::complex<double>, 2>;

/// A 2x2 matrix by rows: {HH, HV, VH, VV}, so that y_H = HH x_H + HV x_V.
using matrix2 = std::array<std::complex<double>, 4>;

inline constexpr matrix2 identity_matrix{1.0, 0.0, 0.0, 1.0};

/// The paper's H = H_XPD H_PDL, not normalised. Both are at least 0 dB; XPD may be infinite.
PMOD3D_API matrix2 channel_matrix(double xpd_db, double pdl_db);

} // namespace gr::pmod3d
