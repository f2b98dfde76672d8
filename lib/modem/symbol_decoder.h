// From the samples of a frame of symbols to unbiased estimates of them.
//
// Nothing is known of the symbols, so there is no CRC and no retry on decisions. The pilots say
// whether the signal was there throughout, and whether both polarizations have come.
#pragma once

#include "modem/frame_measurement.h"

#include <cmath>

namespace gr::pmod3d {

/// The defaults describe a frame that was missed.
struct segment_metrics {
    double snr_db = -INFINITY;
    matrix2 channel{};
    /// Of the error in the estimates. Zeros are off by the symbols themselves.
    matrix2 noise_covariance{0.5, 0.0, 0.0, 0.5};
};

struct received_segment {
    stream_segment segment;
    /// Empty if the frame was missed.
    dual_samples symbols{};
    segment_metrics metrics{};
    /// Nothing if its header was not read.
    std::optional<frame_measurement> measured{};

    bool is_missed() const { return symbols.size() == 0; }
};

class symbol_decoder {
public:
    struct result {
        received_segment received;
        frame_verdict verdict;
    };

    result decode(const found_frame& found, const decoder_settings& settings);
    /// As the last frame left it.
    symbol_recovery& recovery() { return d_recovery; }

private:
    struct presence {
        bool is_unbroken;
        /// So many of the frame's first symbols were surely there.
        size_t symbols;
    };

    /// Of the energy of the references from `first` to before `end`.
    double share_explained(size_t first, size_t end) const;
    presence check_presence(const frame_layout& layout) const;
    /// Of the weakest polarization, by what the tracker explains of the pilots alone.
    double weakest_pilot_snr(const frame_layout& layout) const;

    symbol_recovery d_recovery;
    dual_samples d_known, d_estimates;
};

} // namespace gr::pmod3d
