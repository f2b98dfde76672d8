// The least-squares problem behind the equaliser: which mix of its inputs gives its two outputs.
#pragma once

#include "kernels/algebra.h"

namespace gr::pmod3d {

/// Holds the lower triangle of the inputs' correlation, and below it a row for each output's
/// correlation with the inputs.
class normal_equations {
public:
    static constexpr size_t inputs = 32;
    using weights = std::array<jones_vector, inputs>;

    /// Real and imaginary parts lie apart, and are padded to whole vectors.
    struct column {
        static constexpr size_t rows = inputs + 8;
        alignas(64) double re[rows], im[rows];
    };

    void set(size_t row, size_t input, cdouble value) {
        d_columns[input].re[row] = value.real();
        d_columns[input].im[row] = value.imag();
    }

    /// By Cholesky's method. Returns the outputs' parts along each whitened input, which is what
    /// that input adds to those before it.
    weights factor();

    /// After factor(): from parts along the whitened inputs to weights on the inputs themselves.
    weights solve(weights parts) const;

private:
    cdouble at(size_t row, size_t input) const {
        return {d_columns[input].re[row], d_columns[input].im[row]};
    }

    column d_columns[inputs] = {};
};

} // namespace gr::pmod3d
