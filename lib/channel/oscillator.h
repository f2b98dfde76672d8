// The difference between two radios' carriers: an offset, its drift, and Wiener phase noise.
#pragma once

#include "channel/radio_settings.h"
#include "dsp/dual_samples.h"
#include "kernels/symbol_channel.h"

namespace gr::pmod3d {

/// One for both branches.
class oscillator {
public:
    explicit oscillator(const radio_settings& settings);

    /// Turns the next samples, in place.
    void apply(cfloat* h, cfloat* v, size_t count);

private:
    /// In cycles and samples.
    double d_frequency, d_drift, d_linewidth;
    symbol_channel d_noise_source;

    uint64_t d_index = 0;
    double d_phase_noise = 0; ///< cycles
    dual_samples d_steps;
    std::vector<float> d_angles;
};

} // namespace gr::pmod3d
