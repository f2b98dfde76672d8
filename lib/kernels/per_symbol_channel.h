// The channel and the detectors for y = Hx + w, where each symbol has its own H.
//
// With R as the noise covariance, a point's log-likelihood is 2 Re(x^H u) - x^H G x, where u = H^H
// R^-1 y and G = H^H R^-1 H. So the detectors that are built for H = I can be reused, with u and G
// as their inputs.
#pragma once

#include "kernels/detection.h"

namespace gr::pmod3d {

struct symbols_and_matrices {
    const cfloat *h, *v;
    /// The four entries of each symbol's H, in row-major order.
    const cfloat* matrices;
    size_t count;
};

/// Computes Hx, without noise. The outputs may be the inputs.
void apply_matrices(symbols_and_matrices sent, cfloat* out_h, cfloat* out_v);

void detect_joint(const symbol_set& symbols, symbols_and_matrices got, const matrix2& covariance,
                  uint8_t* sphere, uint8_t* phase);
void detect_cascade(const constellation& c, symbols_and_matrices got,
                    const cascade_options& options, uint8_t* sphere, uint8_t* phase);
/// `priors` is as in side_information, and may be null.
void detect_soft(const symbol_set& symbols, symbols_and_matrices got, const matrix2& covariance,
                 llr_rule rule, const float* priors, float* llrs);

} // namespace gr::pmod3d
