// Solves the equaliser's least-squares problem: it finds the weights W that minimize the sum of
// |d - W u|^2, where u is the 32 tap inputs and d the two wanted outputs. The normal equations are
//
//     W R = P,   with R = sum of u u^H and P = sum of d u^H
//
// The solution has two steps, factor() and solve(), so that the equaliser can shrink insignificant
// taps between them.
#pragma once

#include "kernels/algebra.h"

namespace gr::pmod3d {

/// Stores the lower triangle of R in rows 0 to 31, and the two rows of P in rows 32 and 33.
class normal_equations {
public:
    static constexpr size_t inputs = 32;
    using weights = std::array<jones_vector, inputs>;

    /// One column. The real and imaginary parts are separate arrays, padded to whole SIMD vectors.
    struct column {
        static constexpr size_t rows = inputs + 8;
        alignas(64) double re[rows], im[rows];
    };

    void set(size_t row, size_t input, cdouble value) {
        d_columns[input].re[row] = value.real();
        d_columns[input].im[row] = value.imag();
    }

    /// Computes the Cholesky factorization R = L L^H in place. That amounts to orthonormalizing the
    /// inputs in order, so that "whitened" input j is the part of input j that the earlier inputs
    /// do not explain. Returns the "parts", P L^-H: the components of the two outputs along each
    /// whitened input.
    weights factor();

    /// Converts `parts` to the weights W of the original inputs, by back substitution. Call
    /// factor() first.
    weights solve(weights parts) const;

private:
    cdouble at(size_t row, size_t input) const {
        return {d_columns[input].re[row], d_columns[input].im[row]};
    }

    column d_columns[inputs] = {};
};

} // namespace gr::pmod3d
