#pragma once

#include <cstddef>

namespace gr::pmod3d {

/// What a receiver asks of the decoder of each frame.
struct decoder_settings {
    /// Of the input, to give the metrics their units.
    double symbol_rate = 1, samples_per_symbol = 2;
    /// Packings that do not suit the cascade go to the joint demodulator all the same.
    bool cascade = false;
    /// How many equalised symbols each packet brings.
    size_t symbols_to_keep = 0;
    /// Without them, a frame that passes its CRC brings only its packet.
    bool wants_metrics = true;
    /// A doubtful frame then gets one short attempt.
    bool is_hurried = false;
};

} // namespace gr::pmod3d
