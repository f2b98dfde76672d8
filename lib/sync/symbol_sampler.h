// The matched filter and timing interpolator for one frame. It takes samples at a nominal two per
// symbol, and computes the filter's output at each symbol instant and half a symbol earlier.
//
// load() copies the frame's samples and removes the carrier offset. sample() then filters them, and
// can be called again with an improved timing.
#pragma once

#include "dsp/pulse.h"
#include "sync/carrier_path.h"

namespace gr::pmod3d {

/// Symbol n lies at sample start + 2 (1 + clock_error) n. The clock error is relative: 1e-4 is 100
/// ppm.
struct frame_timing {
    double start;
    double clock_error = 0;
};

class symbol_sampler {
public:
    /// The outputs also cover this many symbols before the first symbol and after the last.
    static constexpr int reach = 4;
    static constexpr double max_clock_error = 5e-3;
    /// Returns the number of extra samples that are loaded on each side of the frame. They cover
    /// the filter's length, the `reach` extra symbols, and a later adjustment of the start.
    static int64_t margin(const pulse_shape& pulse) { return 2 * pulse.reach() + 20; }

    /// Sets the pulse to which the filter is matched. Call it before load().
    void set_pulse(const pulse_shape& pulse) { d_pulse = pulse; }
    const pulse_shape& pulse() const { return d_pulse; }

    /// Copies the samples of a frame that starts at sample `start` and has `symbols` symbols. It
    /// removes any significant DC, and a carrier offset of `frequency` radians per symbol. Samples
    /// outside `window` count as zero.
    void load(const sample_window& window, double start, size_t symbols, double frequency);
    /// Also removes the carrier phase that `path` describes from the loaded samples. The phase at
    /// symbol `still` stays unchanged.
    void straighten(const carrier_path& path, double clock_error, double still);
    /// Returns the loaded samples, from the frame's start on.
    dual_view loaded() const { return dual_view(d_rotated) + margin(d_pulse); }
    /// Returns the total energy of the loaded samples of H and V. This is an upper bound on the
    /// power of any output.
    float energy() const { return d_energy; }

    /// Computes the outputs for the first `symbols` symbols. timing.start may differ by up to two
    /// symbols from the start that was given to load().
    void sample(const frame_timing& timing, size_t symbols);
    /// Element n is the matched filter's output at symbol n.
    dual_view on_time() const { return dual_view(d_on_time) + reach; }
    /// Element n is the matched filter's output half a symbol before symbol n.
    dual_view early() const { return dual_view(d_early) + reach; }

private:
    pulse_shape d_pulse;
    /// The stream index of the first loaded sample.
    int64_t d_first = 0;
    float d_energy = 0;
    dual_samples d_rotated, d_on_time, d_early;
};

} // namespace gr::pmod3d
