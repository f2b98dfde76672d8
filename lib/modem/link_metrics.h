// What a frame says about the channel. docs/link.md defines each metric.
#pragma once

#include "modem/symbol_recovery.h"

namespace gr::pmod3d {

struct link_metrics {
    /// Against the noise alone, without the error of tracking a channel that moves.
    double snr_db;
    /// With that error, as the demodulator had it.
    double tracked_snr_db;
    double xpd_db, pdl_db, evm;
    /// The SNR of the best polarization over that of the worst, in dB.
    double spread_db;
    matrix2 channel;
    /// The variance that the noise leaves in each of its entries.
    double channel_variance;
    /// What the demodulator had at the frame's end, for white noise with a variance of 1.
    matrix2 latest_whitened;
    /// The frame's mean of H^H H, for such noise alone. It decides every distance between symbols.
    matrix2 whitened_gram;

    double tracking_loss_db() const { return std::max(snr_db - tracked_snr_db, 0.0); }
};

/// `sent` holds every symbol if `decoded`, and otherwise only the training and the pilots.
link_metrics measure_link(const symbol_recovery& recovery, const dual_samples& sent, bool decoded);

} // namespace gr::pmod3d
