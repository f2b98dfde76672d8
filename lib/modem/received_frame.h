// What the receiver makes of a frame whose header it has read.
#pragma once

#include "frame/frame_format.h"
#include "modem/frame_measurement.h"

namespace gr::pmod3d {

struct received_frame : frame_measurement {
    frame_format format;
    /// The best guess, even if the CRC failed.
    std::vector<uint8_t> packet;
    bool crc_ok = false;

    /// What rate control advises after this frame.
    frame_format best;
    /// Equalised payload symbols, H and V in turn, if asked for.
    std::vector<cfloat> symbols;
    /// Of the error in those symbols.
    matrix2 noise_covariance{};

    /// Rate control chooses among 3D PMod's formats, and a pattern keeps to its plan.
    bool wants_feedback() const { return format.is_pmod() && !format.pattern; }
};

} // namespace gr::pmod3d
