// Modulates a packet, or a block of symbols, into the samples of one burst.
#pragma once

#include "dsp/pulse.h"
#include "dsp/resampler.h"
#include "frame/payload_code.h"
#include "modem/peak_limiter.h"

namespace gr::pmod3d {

class frame_modulator {
public:
    frame_modulator(double symbol_rate, double sample_rate, double roll_off = default_roll_off);

    /// Starts the burst of a packet. Returns its length in samples, from the start of the first
    /// pulse to the end of the guard interval. A test pattern's frame is attenuated as its mark
    /// specifies.
    size_t begin(const frame_format& format, const uint8_t* packet);
    /// Starts the burst of a frame of `symbols`, with the pilots of `format`. The symbols are
    /// limited to full scale in place. Returns how many were clipped or not finite.
    limited_symbols begin_symbols(frame_format format, const stream_segment& segment,
                                  dual_samples& symbols);
    /// Writes the burst's next `count` samples. A burst is pulled in chunks because, at many
    /// samples per symbol, a whole one could fill the memory.
    void pull(size_t count, cfloat* h, cfloat* v);
    size_t samples_left() const { return d_left; }
    void drop_burst() { d_left = 0; }

    /// Returns a packet's whole burst at once.
    dual_samples modulate(const frame_format& format, const uint8_t* packet);
    /// Returns the duration, in symbols, of the burst of a frame with this layout.
    static size_t burst_symbols(const frame_layout& layout, int pulse_reach);

private:
    /// Pulse-shapes d_symbols into d_samples, at two samples per symbol.
    void shape_frame(const frame_layout& layout);
    /// Prepares pull() to read d_samples, and returns the burst's length in output samples.
    size_t begin_output();
    void shape(const std::vector<cfloat>& symbols, size_t duration, std::vector<cfloat>& out);

    pulse_shape d_pulse;
    /// One resampler for each branch, or none if the output has two samples per symbol.
    std::vector<resampler> d_resamplers;
    size_t d_left = 0;
    /// The two phases of the shaping filter: the pulse at the symbol instants, and halfway between.
    std::array<std::vector<float>, 2> d_taps;
    payload_code d_code;
    dual_samples d_symbols, d_samples;
    std::vector<cfloat> d_padded, d_on_time, d_between;
};

} // namespace gr::pmod3d
