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
    /// `spacing` is the usual time from one sample to the next, and `noise` the energy of the
    /// error in a sample of weight 1.
    local_line(std::vector<matrix_sample> samples, double spacing, double noise);

    matrix2 at(double time) const;
    /// That of the samples behind a value in the middle.
    double weight_of_a_fit() const { return window(d_samples.size() / 2, d_reach).weight; }

private:
    /// Weighted sums over some samples.
    struct totals {
        double weight, time, time_squared;
        matrix2 value, value_by_time;

        static totals of(const matrix_sample& sample);
        totals plus(const totals& other, double sign = 1) const;
        matrix2 line_at(double when, double noise) const;
    };

    /// Of the samples within `reach` places of `centre`.
    totals window(size_t centre, size_t reach) const;
    double prediction_error(size_t reach) const;

    std::vector<matrix_sample> d_samples;
    double d_spacing, d_noise;
    /// Of the samples before each, so that any window costs one subtraction.
    std::vector<totals> d_running;
    size_t d_reach = 0;
};

} // namespace gr::pmod3d
