// The difference between two carriers: an offset, its drift, a pass's Doppler shift, and Wiener
// phase noise.
#pragma once

#include "channel/satellite_pass.h"
#include "dsp/dual_samples.h"
#include "kernels/symbol_channel.h"

namespace gr::pmod3d {

/// In cycles and samples.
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
    /// The phase goes on from where it is, and so does the offset that has drifted in.
    void configure(const oscillator_settings& settings);

    /// Turns the next samples of both branches, in place.
    void apply(cfloat* h, cfloat* v, size_t count);
    /// Likewise, for an oscillator that serves one branch.
    void apply(cfloat* branch, size_t count);

private:
    /// Returns false if there is nothing to turn.
    bool work_out_angles(size_t count);

    oscillator_settings d_settings;
    symbol_channel d_noise_source{{}, INFINITY, 0};

    uint64_t d_index = 0;
    /// Where the settings last changed, and the offset that had drifted in by then.
    uint64_t d_changed_at = 0;
    double d_drifted = 0;
    /// In cycles: the phase at that change, and the noise since.
    double d_phase = 0;
    dual_samples d_steps;
    std::vector<float> d_angles;
};

} // namespace gr::pmod3d
