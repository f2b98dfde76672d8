// The corrections that act at the input's own rate: blanking, IQ imbalance and tuning.
// A stage that has nothing to do is left out, and its samples are not copied.
#pragma once

#include "input/pulse_blanker.h"
#include "input/tuner.h"

namespace gr::pmod3d {

class tuned_input {
public:
    /// It reads `input`, which must outlast it, from the sample `first` on.
    tuned_input(const sample_buffer& input, const input_rate& rate, const corrections& wanted,
                int64_t first);

    /// Takes the input up to this sample. The blanker holds the last ones back, unless it is told
    /// that no more will come.
    void follow(int64_t end, bool is_last = false);
    void release_before(int64_t input_index, int64_t tuned_index);

    /// Without pulses and IQ imbalance, and still at the input's rate.
    const sample_buffer& cleaned() const { return d_balanced ? *d_balanced : blanked(); }
    const sample_buffer& output() const { return d_tuner ? d_tuner->output() : cleaned(); }
    /// In input samples.
    int64_t latency() const { return d_blanker ? d_blanker->latency() : 0; }

private:
    const sample_buffer& blanked() const { return d_blanker ? d_blanker->output() : *d_input; }
    void balance(const sample_window& unbalanced);

    const sample_buffer* d_input;
    std::array<cdouble, branches> d_iq_image;
    std::optional<pulse_blanker> d_blanker;
    std::optional<sample_buffer> d_balanced;
    std::optional<tuner> d_tuner;
};

} // namespace gr::pmod3d
