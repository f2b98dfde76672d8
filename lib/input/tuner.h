// One part of the input's band, cleaned of NaN and brought to two samples a symbol.
#pragma once

#include "dsp/resampler.h"
#include "input/sample_buffer.h"

#include <optional>

namespace gr::pmod3d {

class tuner {
public:
    /// `offset` is in cycles an input sample. The input begins at its sample `first_input`, and
    /// output k lies at k / 2 symbols from its sample 0.
    tuner(double samples_per_symbol, double offset, int64_t first_input = 0);

    void append(dual_view samples, size_t count);
    /// With a tuner that began at the same sample, and has been treated alike.
    void swap_branch(int branch, tuner& other);

    double offset(int branch) const { return d_branches[branch].offset; }
    sample_buffer& output() { return d_output; }
    const sample_buffer& output() const { return d_output; }

private:
    struct branch_state {
        double offset;
        /// Only if the input has more than two samples a symbol.
        std::optional<resampler> decimator;
    };

    void shift(double offset, cfloat* samples, size_t count);

    std::array<branch_state, branches> d_branches;
    int64_t d_next_input;
    sample_buffer d_output;
    std::vector<float> d_angles;
    std::vector<cfloat> d_unused;
};

} // namespace gr::pmod3d
