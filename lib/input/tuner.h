// A digital down-converter. It shifts each branch (H and V) by its own frequency offset, and
// resamples it to two samples per symbol.
#pragma once

#include "input/corrections.h"
#include "input/input_rate.h"
#include "input/sample_buffer.h"

#include <optional>

namespace gr::pmod3d {

class tuner {
public:
    /// The tuner reads the input from sample `first_input` on. Output sample k lies k / 2 symbols
    /// after input sample 0. If `keeps_blanks` is true, runs of blanked (zero) samples stay exactly
    /// zero in the output. Only the first `used_branches` branches are tuned, and the output of any
    /// other is zero.
    tuner(const input_rate& rate, branch_offsets offsets, int64_t first_input,
          bool keeps_blanks = false, int used_branches = branches);

    /// Extends the output as far as `input` allows.
    void follow(const sample_window& input);

    sample_buffer& output() { return d_output; }
    const sample_buffer& output() const { return d_output; }

private:
    struct branch_state {
        double offset;
        /// Empty if the input already has two samples per symbol.
        std::optional<resampler> filter;
    };

    void take(const sample_window& input, size_t count);
    void copy_blanks(const sample_window& input, int branch, cfloat* added, size_t count) const;

    double d_step;
    bool d_keeps_blanks;
    std::vector<branch_state> d_branches;
    int64_t d_next_input;
    sample_buffer d_output;
};

} // namespace gr::pmod3d
