// One part of the input's band, brought to two samples a symbol.
#pragma once

#include "dsp/resampler.h"
#include "input/sample_buffer.h"

#include <optional>

namespace gr::pmod3d {

/// For each branch, in cycles an input sample.
using branch_offsets = std::array<double, branches>;

class tuner {
public:
    /// It reads the input from its sample `first_input` on. Output k lies at k / 2 symbols from the
    /// input's sample 0. If it `keeps_blanks`, runs of zeros stay exact zeros in the output.
    tuner(double samples_per_symbol, branch_offsets offsets, int64_t first_input,
          bool keeps_blanks = false);

    /// Brings the output up to the input's end.
    void follow(const sample_window& input);
    /// With a tuner that began at the same sample, and has been treated alike.
    void swap_branch(int branch, tuner& other);

    /// Where the output has surely come to, once the input has come to `input_end`.
    static int64_t output_end(double samples_per_symbol, int64_t input_end);

    branch_offsets offsets() const { return {d_branches[0].offset, d_branches[1].offset}; }
    sample_buffer& output() { return d_output; }
    const sample_buffer& output() const { return d_output; }

private:
    struct branch_state {
        double offset;
        /// Only if the input has more than two samples a symbol.
        std::optional<resampler> decimator;
    };

    void take(const sample_window& input, size_t count);
    void copy_blanks(const sample_window& input, int branch, cfloat* added, size_t count) const;

    double d_step;
    bool d_keeps_blanks;
    std::array<branch_state, branches> d_branches;
    int64_t d_next_input;
    sample_buffer d_output;
};

} // namespace gr::pmod3d
