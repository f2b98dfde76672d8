// Chooses the soft demodulator that computes a frame's LLRs: the joint one or the cascade.
#pragma once

#include "frame/frame_format.h"
#include "kernels/detection.h"

namespace gr::pmod3d {

/// Returns the reason why a receiver that is set to the cascade cannot use it on this format.
/// Returns an empty string if the cascade can be used.
std::string cascade_refusal(const frame_format& format);

class demodulation {
public:
    /// If the packing does not suit the cascade, the joint demodulator is used even when `cascade`
    /// is true.
    demodulation(const frame_format& format, bool cascade);

    soft_detector detector(const matrix2& channel, double snr_db) const;

private:
    symbol_set d_symbols;
    bool d_cascade;
    llr_rule d_rule;
};

} // namespace gr::pmod3d
