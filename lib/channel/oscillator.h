// The phase difference between the sender's and the receiver's carriers. It comes from a frequency
// offset, its drift, the Doppler shift of a satellite pass, and Wiener phase noise.
#pragma once

#include "channel/satellite_pass.h"
#include "dsp/dual_samples.h"
#include "kernels/symbol_channel.h"

namespace gr::pmod3d {

/// `frequency` and `linewidth` are in cycles per sample, and `drift` in cycles per sample squared.
/// `sample_rate` is in Hz.
struct oscillator_settings {
    double frequency = 0, drift = 0, linewidth = 0;
    uint64_t seed = 0;
    std::optional<satellite_pass> pass{};
    double sample_rate = 1;

    double pass_cycles(uint64_t sample) const {
        return pass ? pass->cycles_at(double(sample) / sample_rate) : 0;
    }
};

class oscillator {
public:
    /// Changes the settings. The phase stays continuous, and the frequency offset that the drift
    /// has accumulated is kept.
    void configure(const oscillator_settings& settings);

    /// Rotates the phase of the next samples of both branches, in place.
    void apply(cfloat* h, cfloat* v, size_t count);
    /// Rotates the phase of the next samples of one branch, for an oscillator that serves only that
    /// branch.
    void apply(cfloat* branch, size_t count);

private:
    /// Fills d_angles for the next `count` samples. Returns false if no phase rotation is needed.
    bool work_out_angles(size_t count);

    oscillator_settings d_settings;
    symbol_channel d_noise_source{{}, INFINITY, 0};

    uint64_t d_index = 0;
    /// The sample at which the settings last changed, and the frequency offset that the drift had
    /// accumulated by then.
    uint64_t d_changed_at = 0;
    double d_drifted = 0;
    /// The phase at that change plus the phase noise since then, in cycles.
    double d_phase = 0;
    dual_samples d_steps;
    std::vector<float> d_angles;
};

} // namespace gr::pmod3d
