// Blanks impulsive noise, such as that of a radar, an ignition system or a switching power supply,
// by setting the affected samples to zero.
//
// A pulse is much stronger than the samples both before and after it. That distinguishes it from
// the edge of a burst, which is stronger than one side only.
#pragma once

#include "input/sample_buffer.h"

namespace gr::pmod3d {

/// The number and the energy of the samples processed in one branch (H or V), and of those that
/// were blanked.
struct pulse_count {
    int64_t samples = 0, blanked = 0;
    double energy = 0, blanked_energy = 0;
};

class pulse_blanker {
public:
    /// The output begins at input sample `first`.
    pulse_blanker(double samples_per_symbol, int64_t first);

    /// Returns a bound, in samples, on how far the output lags the input. The caller must keep that
    /// much past input.
    int64_t latency() const { return 2 * d_block; }
    static int64_t latency_at(double samples_per_symbol);
    /// Extends the output as far as `input` allows. If `is_last` is true, the output is extended to
    /// the input's end, and no more input may follow.
    void follow(const sample_window& input, bool is_last = false);

    sample_buffer& output() { return d_output; }
    const sample_buffer& output() const { return d_output; }
    const std::array<pulse_count, branches>& counts() const { return d_counts; }

private:
    float usual_power(const sample_window& block, int branch);
    void blank(const sample_window& input, int64_t first, int branch, cfloat* samples, cfloat* end);

    int64_t d_block;
    sample_buffer d_output;
    std::array<pulse_count, branches> d_counts;
    std::vector<float> d_powers;
};

/// Returns the fraction of the samples that lie in pulses, in whichever of H and V has more.
/// Returns 0 if the pulses are too weak to matter.
double share_of_pulses(const sample_window& input, double samples_per_symbol);

} // namespace gr::pmod3d
