// From raw samples, two per symbol, to matched-filter outputs on a frame's own clock.
#pragma once

#include "dsp/pulse.h"
#include "sync/carrier_path.h"

namespace gr::pmod3d {

/// Symbol n is at sample start + 2 (1 + clock_error) n.
struct frame_timing {
    double start;
    double clock_error = 0;
};

class symbol_sampler {
public:
    /// How many symbols before the first, and after the last, the outputs also hold.
    static constexpr int reach = 4;
    static constexpr double max_clock_error = 5e-3;
    /// Samples loaded either side of the frame, for the filter, the reach and a changed start.
    static int64_t margin(const pulse_shape& pulse) { return 2 * pulse.reach() + 20; }

    /// Before load().
    void set_pulse(const pulse_shape& pulse) { d_pulse = pulse; }
    const pulse_shape& pulse() const { return d_pulse; }

    /// Takes the samples around a frame, less their DC and turned back by `frequency` radians a
    /// symbol. Those outside the window count as silence.
    void load(const sample_window& window, double start, size_t symbols, double frequency);
    /// Turns back what was loaded by this path too, which leaves the phase at symbol `still`.
    void straighten(const carrier_path& path, double clock_error, double still);
    /// What was loaded, from the frame's start on.
    dual_view loaded() const { return dual_view(d_rotated) + margin(d_pulse); }
    /// Of all that was loaded. No output has a greater power.
    float energy() const { return d_energy; }

    /// Filters the first `symbols` of those loaded. The start may differ by up to two symbols.
    void sample(const frame_timing& timing, size_t symbols);
    /// Item n is the output at symbol n.
    dual_view on_time() const { return dual_view(d_on_time) + reach; }
    /// Item n is the output half a symbol before symbol n.
    dual_view early() const { return dual_view(d_early) + reach; }

private:
    pulse_shape d_pulse;
    /// The stream's index of the first sample loaded.
    int64_t d_first = 0;
    float d_energy = 0;
    dual_samples d_rotated, d_on_time, d_early;
};

} // namespace gr::pmod3d
