// Tries corrections out on one frame, so that none is proposed that would harm a sound signal.
#pragma once

#include "input/corrector.h"
#include "modem/frame_synchronizer.h"
#include "modem/packet_decoder.h"
#include "modem/symbol_decoder.h"

namespace gr::pmod3d {

/// Taking out a line of the signal's own never gains this much.
inline constexpr double least_gain_db = 1;

struct trial {
    bool has_passed = false;
    /// Only of a whole frame.
    std::optional<double> snr_db;
};

class trial_decoder {
public:
    explicit trial_decoder(wanted_frames wanted);

    /// On the first frame from about `start` on. If the input `has_ended`, a frame that it ends in
    /// is tried as it is.
    trial try_out(const corrections& wanted, const sample_window& input, int64_t start,
                  bool has_ended = false);

    /// Whether any frame passes in samples that have ended, and that need no more corrections.
    bool has_good_frame(const sample_buffer& samples, int64_t first, const corrections& in_use);

    const pulse_shape& pulse() const { return d_synchronizer.wanted().pulse; }

private:
    frame_verdict verdict_on(const found_frame& found);

    frame_synchronizer d_synchronizer;
    packet_decoder d_packets;
    symbol_decoder d_symbols;
};

} // namespace gr::pmod3d
