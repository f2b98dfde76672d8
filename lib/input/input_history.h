// The latest input at its own rate, cleaned of NaN, and of pulses once that is asked for.
#pragma once

#include "input/pulse_blanker.h"

#include <optional>

namespace gr::pmod3d {

class input_history {
public:
    explicit input_history(double samples_per_symbol);

    void append(dual_view samples, size_t count);
    void release_before(int64_t index);
    /// In the samples that are kept, and in all that follow.
    void begin_blanking();

    bool is_blanking() const { return d_blanker.has_value(); }
    /// The samples are sure to have come this near to the end of what was appended.
    int64_t latency() const { return d_blanker ? d_blanker->latency() : 0; }
    const sample_buffer& samples() const { return d_blanker ? d_blanker->output() : d_given; }
    /// Without the lead-in.
    sample_window window() const { return samples().window().since(samples().first()); }

private:
    double d_samples_per_symbol;
    sample_buffer d_given;
    std::optional<pulse_blanker> d_blanker;
};

} // namespace gr::pmod3d
