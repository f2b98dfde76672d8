// The link metrics that are measured on one frame. docs/reference.md defines those that users see,
// under arrays.Frame.
#pragma once

#include "modem/symbol_recovery.h"

namespace gr::pmod3d {

struct link_metrics {
    /// The SNR against the noise alone, without the error of tracking a time-varying channel.
    double snr_db;
    /// The SNR including that tracking error, as the demodulator saw it.
    double tracked_snr_db;
    double xpd_db, pdl_db, evm;
    /// The ratio of the best polarization's SNR to the worst one's, in dB.
    double spread_db;
    matrix2 channel;
    /// The variance of the estimation error in each entry of `channel`.
    double channel_variance;
    /// The channel that the demodulator saw at the frame's end, scaled for white noise of variance
    /// 1.
    matrix2 latest_whitened;
    /// The frame's mean of H^H H, with H whitened for the noise alone. It determines the distance
    /// between any two received symbols.
    matrix2 whitened_gram;

    double tracking_loss_db() const { return std::max(snr_db - tracked_snr_db, 0.0); }
};

/// If `decoded` is true, `sent` holds every symbol of the frame. Otherwise only its training and
/// pilots are used.
link_metrics measure_link(const symbol_recovery& recovery, const dual_samples& sent, bool decoded);

} // namespace gr::pmod3d
