// The latest part of a received stream, cleaned of NaN and brought to two samples a symbol.
#pragma once

#include "dsp/dual_samples.h"
#include "dsp/resampler.h"

namespace gr::pmod3d {

class sample_buffer {
public:
    /// Of the input.
    explicit sample_buffer(double samples_per_symbol);

    /// Begins a stream, with this many samples of silence before its index 0.
    void restart(int64_t silence);
    void append(dual_view samples, size_t count);
    void append_silence(size_t symbols);
    /// Says that earlier samples are no longer needed.
    void release_before(int64_t index);

    /// Valid until the next change.
    sample_window window() const { return {d_samples, d_begin, d_end}; }

private:
    double d_samples_per_symbol;
    /// One for each branch, or none if the input has two samples a symbol.
    std::vector<resampler> d_resamplers;
    /// It never shrinks: growing it again would write every sample twice.
    dual_samples d_samples;
    int64_t d_begin = 0, d_end = 0;
};

} // namespace gr::pmod3d
