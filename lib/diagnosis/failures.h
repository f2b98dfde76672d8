// Explains why frames failed although their headers were read, from the mean of their metrics.
#pragma once

#include "diagnosis/problem.h"
#include "modem/received_frame.h"

#include <gnuradio/pmod3d/corrections.h>

namespace gr::pmod3d {

class failure_tally {
public:
    void add(const received_frame& failed);
    bool is_empty() const { return d_count == 0; }

    /// Returns the explanation for `frames` failed frames. Set `is_cause_known` if another problem,
    /// such as clipping, was found. Such a problem lowers the measured SNR and more gain would not
    /// help, so the signal is then not called too weak.
    problem explain(uint64_t frames, const input_corrections& corrected, bool is_cause_known) const;

private:
    double d_count = 0;
    /// The sums of the frames' metrics.
    double d_snr_db = 0, d_tracking_loss_db = 0, d_spread_db = 0, d_clock_ppm = 0, d_drift = 0;
    frame_format d_latest;
};

} // namespace gr::pmod3d
