// One part of the input's band, brought to two samples per symbol.
#pragma once

#include "input/corrections.h"
#include "input/input_rate.h"
#include "input/sample_buffer.h"

#include <optional>

namespace gr::pmod3d {

class tuner {
public:
    /// It reads the input from its sample `first_input` on. Output k lies at k / 2 symbols from the
    /// input's sample 0. If it `keeps_blanks`, runs of zeros stay exact zeros in the output.
    /// Only the first `used_branches` are tuned, and the others stay silent.
    tuner(const input_rate& rate, branch_offsets offsets, int64_t first_input,
          bool keeps_blanks = false, int used_branches = branches);

    /// Brings the output up to the input's end.
    void follow(const sample_window& input);

    sample_buffer& output() { return d_output; }
    const sample_buffer& output() const { return d_output; }

private:
    struct branch_state {
        double offset;
        /// Only if the input does not have two samples per symbol.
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
