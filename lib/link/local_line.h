// Smooths a slowly changing matrix by fitting a line to the samples near each time.
#pragma once

#include "kernels/algebra.h"

#include <vector>

namespace gr::pmod3d {

struct matrix_sample {
    double time; ///< symbols, rising
    double weight;
    matrix2 value;
};

/// The window is the one that best predicts each sample from the others: wide for a still
/// channel, and narrow for one that fades.
class local_line {
public:
    explicit local_line(std::vector<matrix_sample> samples);

    matrix2 at(double time) const;

private:
    /// Running totals, so that any window costs one subtraction.
    struct totals {
        double weight, first, second;
        matrix2 value, moment;

        totals plus(const totals& other, double sign) const;
        matrix2 line_at(double time) const;
    };

    totals window(size_t centre, size_t reach) const;

    std::vector<matrix_sample> d_samples;
    std::vector<totals> d_totals;
    size_t d_reach = 0;
};

} // namespace gr::pmod3d
