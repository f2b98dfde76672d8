// Sets short strong pulses to zero: those of a radar, an ignition or a switching supply.
//
// A pulse stands far over the samples both before and after it, which the edge of a burst does not.
#pragma once

#include "input/sample_buffer.h"

namespace gr::pmod3d {

/// The samples of a branch that were looked at, and those of them that were pulses.
struct pulse_count {
    int64_t samples = 0, blanked = 0;
    double energy = 0, blanked_energy = 0;
};

class pulse_blanker {
public:
    /// The output begins at `first`.
    pulse_blanker(double samples_per_symbol, int64_t first);

    /// The output lies behind the input by less than this, and the input must be kept as far back.
    int64_t latency() const { return 2 * d_block; }
    static int64_t latency_at(double samples_per_symbol);
    /// If the input `is_last`, the output comes up to its end, and nothing can follow.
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

/// The share of the samples that lie in pulses, in the worse branch. It is 0 if they are too weak
/// to matter.
double share_of_pulses(const sample_window& input, double samples_per_symbol);

} // namespace gr::pmod3d
