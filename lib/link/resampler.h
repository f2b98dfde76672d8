// Band-limited interpolation of one stream, at any ratio.
#pragma once

#include "kernels/filters.h"

#include <memory>
#include <vector>

namespace gr::pmod3d {

/// Output k is the input at time k * step - delay, in input samples, with silence before the
/// first. Flat to 0.36 of the lower of the two rates, and 65 dB down from 0.64 of it.
class resampler {
public:
    explicit resampler(double step, double delay = 0);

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
    size_t d_length, d_phases, d_lead;
    double d_origin;
    std::shared_ptr<const std::vector<float>> d_taps;
    std::vector<cfloat> d_input;
    uint64_t d_dropped = 0, d_pulled = 0;
};

} // namespace gr::pmod3d
