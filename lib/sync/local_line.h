// Smooths a slowly changing 2x2 matrix by local linear regression: the value at each time comes
// from a weighted straight-line fit to the nearby samples. Here a "sample" is one noisy estimate of
// the matrix.
#pragma once

#include "kernels/algebra.h"

#include <vector>

namespace gr::pmod3d {

struct matrix_sample {
    /// In symbols. The samples must be in ascending order of time.
    double time;
    /// The sample's weight in the fit, which is inversely proportional to the variance of its
    /// error.
    double weight;
    matrix2 value;
};

/// The width of the fitting window is chosen by leave-one-out cross-validation, as the width that
/// best predicts each sample from the others. It is wide for a static channel, and narrow for a
/// fading one.
class local_line {
public:
    /// `spacing` is the usual time between samples, in symbols. `noise` is the expected squared
    /// error, summed over the four entries, of a sample with weight 1.
    local_line(std::vector<matrix_sample> samples, double spacing, double noise);

    /// Returns the smoothed matrix at `time`, in symbols.
    matrix2 at(double time) const;
    /// Returns the total weight of the samples in the window at the middle of the series.
    double weight_of_a_fit() const { return window(d_samples.size() / 2, d_reach).weight; }

private:
    /// The weighted sums over a set of samples from which their line is fitted.
    struct totals {
        double weight, time, time_squared;
        matrix2 value, value_by_time;

        static totals of(const matrix_sample& sample);
        totals plus(const totals& other, double sign = 1) const;
        matrix2 line_at(double when, double noise) const;
    };

    /// Returns the sums over the samples whose index is within `reach` of `centre`.
    totals window(size_t centre, size_t reach) const;
    double prediction_error(size_t reach) const;

    std::vector<matrix_sample> d_samples;
    double d_spacing, d_noise;
    /// Prefix sums: entry i covers the samples before i, so that any window costs one subtraction.
    std::vector<totals> d_running;
    /// The half-width of the chosen window, in samples.
    size_t d_reach = 0;
};

} // namespace gr::pmod3d
