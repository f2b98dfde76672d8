// The first stages of the front end, which work at the input's own rate: pulse blanking, IQ
// correction, and then tuning and resampling to two samples per symbol. A stage that has nothing to
// do is left out, so it copies no samples.
#pragma once

#include "input/pulse_blanker.h"
#include "input/tuner.h"

namespace gr::pmod3d {

class tuned_input {
public:
    /// The stages read `input` from sample `first` on. `input` must outlive this object.
    tuned_input(const sample_buffer& input, const input_rate& rate, const corrections& wanted,
                int64_t first);

    /// Processes the input up to sample `end`. The blanker holds the last samples back, unless
    /// `is_last` says that no more will follow.
    void follow(int64_t end, bool is_last = false);
    void release_before(int64_t input_index, int64_t tuned_index);

    /// Returns the input after pulse blanking and IQ correction, still at the input's rate.
    const sample_buffer& cleaned() const { return d_balanced ? *d_balanced : blanked(); }
    const sample_buffer& output() const { return d_tuner ? d_tuner->output() : cleaned(); }
    /// Returns the blanker's latency in input samples, or 0 if there is no blanker.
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
