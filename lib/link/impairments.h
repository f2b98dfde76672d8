// What two radios do to a signal between their converters, with one oscillator and one clock
// for both branches.
#pragma once

#include "kernels/channel.h"
#include "link/frame_format.h"
#include "link/resampler.h"

namespace gr::pmod3d {

/// Times are in samples, and frequencies in cycles a sample.
struct impairment_settings {
    double frequency = 0, drift = 0, linewidth = 0;
    double clock_error = 0;
    double delay = 0;
    double skew = 0; ///< of V behind H
    cdouble echo = 0;
    double echo_delay = 0;
    uint64_t seed = 0;
};

class impairments {
public:
    explicit impairments(const impairment_settings& settings);

    void push(const cfloat* h, const cfloat* v, size_t count);
    /// Lets out what the delays hold back.
    void flush();
    size_t available() const;
    void pull(size_t count, cfloat* h, cfloat* v);

private:
    impairment_settings d_settings;
    /// H and V, and then their echoes if there are any.
    std::vector<resampler> d_paths;
    std::vector<double> d_delays;
    channel_model d_phase_steps;
    uint64_t d_index = 0;
    double d_phase_noise = 0;
    dual_samples d_scratch;
    std::vector<float> d_angles;
};

} // namespace gr::pmod3d
