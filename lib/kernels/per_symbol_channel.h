// The channel and the detectors for y = Hx + w, where each symbol has an H of its own.
//
// With R as the noise's covariance, a point's log-likelihood is 2 Re(x^H u) - x^H G x, where
// u = H^H R^-1 y and G = H^H R^-1 H. So the detectors for the identity serve, given u and G.
#pragma once

#include "kernels/detection.h"

namespace gr::pmod3d {

struct symbols_and_matrices {
    const cfloat *h, *v;
    /// Four entries for each symbol, by rows.
    const cfloat* matrices;
    size_t count;
};

/// Hx, without noise. The outputs may be the inputs.
void apply_matrices(symbols_and_matrices sent, cfloat* out_h, cfloat* out_v);

void detect_joint(const symbol_set& symbols, symbols_and_matrices got, const matrix2& covariance,
                  uint8_t* sphere, uint8_t* phase);
void detect_cascade(const constellation& c, symbols_and_matrices got,
                    const cascade_options& options, uint8_t* sphere, uint8_t* phase);
/// `priors` is as in side_information, and may be null.
void detect_soft(const symbol_set& symbols, symbols_and_matrices got, const matrix2& covariance,
                 llr_rule rule, const float* priors, float* llrs);

} // namespace gr::pmod3d
