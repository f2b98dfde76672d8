// Band-limited interpolation of one stream, at any ratio.
#pragma once

#include "dsp/filters.h"

#include <memory>
#include <vector>

namespace gr::pmod3d {

/// Output k is the input at time k * step - delay, in input samples, with silence before the
/// first. Flat to 0.36 of the lower of the two rates, and 65 dB down from 0.64 of it, with the
/// usual filter.
class resampler {
public:
    /// The filter's reach either side of its centre, in samples at the lower of the two rates.
    static constexpr double usual_half_length = 8;
    /// For a filter that is flat to within `transition` of half the lower rate, as a share of that
    /// rate. It is never shorter than the usual one.
    static double half_length_for(double transition);

    explicit resampler(double step, double delay = 0, double half_length = usual_half_length);

    /// How many input samples an output waits for, beyond its own time.
    static size_t reach(double step, double half_length = usual_half_length);

    void push(const cfloat* samples, size_t count);
    /// Pushes the silence that lets out all that was pushed, and `extra` samples more.
    void flush(size_t extra = 0);

    size_t available() const;
    /// At most available() samples.
    void pull(size_t count, cfloat* out);
    /// Appends all that is available.
    void pull_all(std::vector<cfloat>& out);

    void reset();

private:
    double d_step;
    /// The filter has d_phases + 1 rows of d_length taps, for fractional delays from 0 to 1.
    size_t d_length, d_phases;
    std::shared_ptr<const std::vector<float>> d_taps;
    /// The silence before the first sample, and where in it the filter starts for output 0.
    size_t d_lead;
    double d_origin;

    std::vector<cfloat> d_input;
    /// Samples erased from the front of d_input, and outputs so far.
    uint64_t d_dropped = 0, d_pulled = 0;
};

} // namespace gr::pmod3d
