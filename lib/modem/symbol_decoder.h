// Recovers unbiased symbol estimates from the samples of a frame of symbols.
//
// The symbols are arbitrary, so there is no CRC and no retry on decisions. The pilots show whether
// the signal was present throughout, and whether both polarizations arrived.
#pragma once

#include "modem/frame_measurement.h"

#include <cmath>

namespace gr::pmod3d {

/// The defaults describe a frame that was missed.
struct segment_metrics {
    double snr_db = -INFINITY;
    matrix2 channel{};
    /// The covariance of the estimates' error. A missed frame's estimates are zeros, so their error
    /// is the symbols themselves, with a power of 0.5 on each polarization.
    matrix2 noise_covariance{0.5, 0.0, 0.0, 0.5};
};

struct received_segment {
    stream_segment segment;
    /// Empty if the frame was missed.
    dual_samples symbols{};
    segment_metrics metrics{};
    /// Empty if the frame's header was not read.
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
    /// The symbol recovery, in the state in which the last frame left it.
    symbol_recovery& recovery() { return d_recovery; }

private:
    struct presence {
        bool is_unbroken;
        /// The number of symbols at the frame's start that were certainly present.
        size_t symbols;
    };

    /// Returns the fraction of the received energy that the tracker's model explains, over the
    /// reference symbols from `first` to before `end`.
    double share_explained(size_t first, size_t end) const;
    presence check_presence(const frame_layout& layout) const;
    /// Returns the linear SNR of the weakest polarization, from the tracker's errors on the pilots
    /// alone. Returns infinity if there are too few pilots to tell.
    double weakest_pilot_snr(const frame_layout& layout) const;

    symbol_recovery d_recovery;
    dual_samples d_known, d_estimates;
};

} // namespace gr::pmod3d
