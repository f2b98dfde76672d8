// What a frame says about the channel. docs/link.md defines each metric.
#pragma once

#include "sync/channel_tracker.h"
#include "sync/equalizer.h"

namespace gr::pmod3d {

struct link_metrics {
    double snr_db, xpd_db, pdl_db, evm;
    /// The SNR of the best polarization over that of the worst, in dB.
    double spread_db;
    matrix2 channel;
    /// What the demodulator had at the frame's end, for white noise with a variance of 1.
    matrix2 latest_whitened;
    /// The frame's mean of H^H H, for such noise. It decides every distance between symbols.
    matrix2 whitened_gram;
};

/// `sent` holds every symbol if `decoded`, and otherwise only the training and the pilots.
link_metrics measure_link(const channel_tracker& tracker, const equalizer& filter,
                          const dual_samples& sent, bool decoded);

} // namespace gr::pmod3d
