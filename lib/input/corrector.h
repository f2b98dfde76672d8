// Corrects what is wrong with a tuned stream: spurs, swapped I and Q, and branches that are apart
// in time or in frequency.
#pragma once

#include "dsp/spur_canceller.h"
#include "input/corrections.h"
#include "input/sample_buffer.h"

namespace gr::pmod3d {

class corrector {
public:
    /// The output begins at `first`. What lies before `input` counts as silence.
    corrector(const corrections& wanted, const sample_window& input, int64_t first);

    /// Brings the output up to the input's end. It reads as far back as the lag.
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
