// Applies the corrections that follow the tuner, at two samples per symbol. It cancels spurs,
// undoes swapped I and Q, and aligns H and V in time and in frequency.
#pragma once

#include "dsp/spur_canceller.h"
#include "input/corrections.h"
#include "input/sample_buffer.h"

namespace gr::pmod3d {

class corrector {
public:
    /// The output begins at sample `first`. `input` initializes the spur cancellers, and samples
    /// before its beginning count as zero.
    corrector(const corrections& wanted, const sample_window& input, int64_t first);

    /// Extends the output to the end of `input`. For the delayed branch, `input` must also hold the
    /// |lag| samples before the new ones.
    void follow(const sample_window& input);

    sample_buffer& output() { return d_output; }
    const sample_buffer& output() const { return d_output; }

private:
    corrections d_wanted;
    int64_t d_input_first;
    std::vector<spur_canceller> d_cancellers;
    sample_buffer d_output;
};

} // namespace gr::pmod3d
