// A packet to the samples of one burst.
#pragma once

#include "dsp/resampler.h"
#include "frame/payload_code.h"

namespace gr::pmod3d {

class frame_modulator {
public:
    frame_modulator(double symbol_rate, double sample_rate);

    /// From the start of the first pulse to the end of the guard. Valid until the next call.
    const dual_samples& modulate(const frame_format& format, const uint8_t* packet);

    /// The burst of a format with a pattern's mark: its known packet, attenuated.
    const dual_samples& modulate_pattern(const frame_format& format);
    /// How many symbols the burst of such a frame lasts.
    static size_t burst_symbols(const frame_layout& layout);

private:
    void shape(const std::vector<cfloat>& symbols, size_t duration, std::vector<cfloat>& out);

    std::optional<resampler> d_resampler;
    /// The pulse on the symbol instants, and between them.
    std::array<std::vector<float>, 2> d_taps;
    payload_code d_code;
    dual_samples d_symbols, d_samples;
    std::vector<cfloat> d_padded, d_on_time, d_between;
};

} // namespace gr::pmod3d
