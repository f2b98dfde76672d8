// Band-limited interpolation of one stream, at any ratio.
#pragma once

#include "dsp/filters.h"

#include <memory>
#include <vector>

namespace gr::pmod3d {

/// Output k is the input at time k * step - delay, in input samples. The input is taken as zero
/// before its first sample. The usual filter is flat up to 0.36 times the lower of the two sample
/// rates, and 65 dB down from 0.64 times that rate.
class resampler {
public:
    /// The filter's reach either side of its centre, in samples at the lower of the two rates.
    static constexpr double usual_half_length = 8;
    /// Returns the half length of a filter that is flat up to (0.5 - transition) times the lower
    /// rate. The result is never below usual_half_length.
    static double half_length_for(double transition);

    explicit resampler(double step, double delay = 0, double half_length = usual_half_length);

    /// Returns how many input samples beyond its own time an output needs.
    static size_t reach(double step, double half_length = usual_half_length);

    void push(const cfloat* samples, size_t count);
    /// Pushes enough zeros to release the output for all input so far, plus `extra` more zeros.
    void flush(size_t extra = 0);

    size_t available() const;
    /// `count` must not exceed available().
    void pull(size_t count, cfloat* out);
    /// Appends all available output to `out`.
    void pull_all(std::vector<cfloat>& out);

    void reset();

private:
    double d_step;
    /// The filter has d_phases + 1 rows of d_length taps, for fractional delays from 0 to 1.
    size_t d_length, d_phases;
    std::shared_ptr<const std::vector<float>> d_taps;
    /// The number of zeros placed before the first input sample, and the time within them at which
    /// the filter starts for output 0.
    size_t d_lead;
    double d_origin;

    std::vector<cfloat> d_input;
    /// The number of samples erased from the front of d_input, and the number of outputs so far.
    uint64_t d_dropped = 0, d_pulled = 0;
};

} // namespace gr::pmod3d
