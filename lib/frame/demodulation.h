// Which LLRs a frame's code is given.
#pragma once

#include "frame/frame_format.h"
#include "kernels/detection.h"

namespace gr::pmod3d {

/// Why a receiver that is set to the cascade does not use it on this format; empty if it does.
std::string cascade_refusal(const frame_format& format);

class demodulation {
public:
    /// Packings that do not suit the cascade go to the joint demodulator all the same.
    demodulation(const frame_format& format, bool cascade);

    soft_detector detector(const matrix2& channel, double snr_db) const;

private:
    symbol_set d_symbols;
    bool d_cascade;
    llr_rule d_rule;
};

} // namespace gr::pmod3d
