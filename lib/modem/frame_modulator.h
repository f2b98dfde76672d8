// A packet, or a run of symbols, to the samples of one burst.
#pragma once

#include "dsp/pulse.h"
#include "dsp/resampler.h"
#include "frame/payload_code.h"
#include "modem/peak_limiter.h"

namespace gr::pmod3d {

class frame_modulator {
public:
    frame_modulator(double symbol_rate, double sample_rate, double roll_off = default_roll_off);

    /// Returns the burst's length in samples, from the start of the first pulse to the end of the
    /// guard. A format with a pattern's mark is attenuated as that says.
    size_t begin(const frame_format& format, const uint8_t* packet);
    /// Likewise for a frame of `symbols`, with the pilots of `format`. It limits them in place.
    limited_symbols begin_symbols(frame_format format, const stream_segment& segment,
                                  dual_samples& symbols);
    /// The burst's next samples. At many samples per symbol, a whole one would fill the memory.
    void pull(size_t count, cfloat* h, cfloat* v);
    size_t samples_left() const { return d_left; }
    void drop_burst() { d_left = 0; }

    /// A whole burst.
    dual_samples modulate(const frame_format& format, const uint8_t* packet);
    /// How many symbols the burst of such a frame lasts.
    static size_t burst_symbols(const frame_layout& layout, int pulse_reach);

private:
    /// From d_symbols to d_samples.
    void shape_frame(const frame_layout& layout);
    /// Makes d_samples the burst that is pulled, and returns its length.
    size_t begin_output();
    void shape(const std::vector<cfloat>& symbols, size_t duration, std::vector<cfloat>& out);

    pulse_shape d_pulse;
    /// One for each branch, or none at two samples per symbol.
    std::vector<resampler> d_resamplers;
    size_t d_left = 0;
    /// The pulse on the symbol instants, and between them.
    std::array<std::vector<float>, 2> d_taps;
    payload_code d_code;
    dual_samples d_symbols, d_samples;
    std::vector<cfloat> d_padded, d_on_time, d_between;
};

} // namespace gr::pmod3d
