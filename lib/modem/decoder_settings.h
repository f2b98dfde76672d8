#pragma once

#include <cstddef>

namespace gr::pmod3d {

/// The settings that a receiver passes to the decoder of each frame.
struct decoder_settings {
    /// The input's symbol rate in Hz and its samples per symbol, which give the metrics their
    /// units.
    double symbol_rate = 1, samples_per_symbol = 2;
    /// Selects the cascade demodulator. Packings that do not suit it still use the joint one.
    bool cascade = false;
    /// The largest number of equalised symbols to return with each packet.
    size_t symbols_to_keep = 0;
    /// If false, the link metrics are not measured on a frame that passes its CRC.
    bool wants_metrics = true;
    /// If true, the receiver is short of time, and each frame gets only one short attempt.
    bool is_hurried = false;
};

} // namespace gr::pmod3d
