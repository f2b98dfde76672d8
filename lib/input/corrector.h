// Undoes what is wrong with a tuned stream: spurs, swapped I and Q, and branches that are apart in
// time or in frequency.
#pragma once

#include "dsp/spur_canceller.h"
#include "input/sample_buffer.h"

namespace gr::pmod3d {

/// In the order in which they act.
struct corrections {
    std::array<std::vector<spur>, branches> spurs;
    std::array<bool, branches> swapped{};
    /// Of V behind H, in samples. The early branch is delayed.
    int64_t lag = 0;
    /// Of V's carrier over H's, in radians a symbol. V is moved.
    double tuner_gap = 0;

    // These are undone frame by frame.
    bool has_sender_skew = false;
    double clock_error = 0;
    /// The share of the samples that pulses were found to take. Unless it is 0, they are blanked
    /// before the tuner, and a sample that is exactly 0 counts as lost.
    double pulse_share = 0;

    bool has_blanks() const { return pulse_share > 0; }
    bool has_spurs() const { return !spurs[0].empty() || !spurs[1].empty(); }
    bool change_only_spurs() const {
        return !swapped[0] && !swapped[1] && lag == 0 && tuner_gap == 0;
    }
    bool change_samples() const { return has_spurs() || !change_only_spurs(); }
    bool is_more_than_blanking() const {
        return change_samples() || has_sender_skew || clock_error != 0;
    }
    int64_t delay(int branch) const { return std::max<int64_t>(branch == 0 ? lag : -lag, 0); }
};

class corrector {
public:
    /// The output begins at `first`. What lies before `input` counts as silence.
    /// It takes over the memory of `spare`.
    corrector(const corrections& wanted, const sample_window& input, int64_t first,
              sample_buffer spare = {});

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
