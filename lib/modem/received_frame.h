// The receiver's result for a packet frame whose header it has read.
#pragma once

#include "frame/frame_format.h"
#include "modem/frame_measurement.h"

namespace gr::pmod3d {

struct received_frame : frame_measurement {
    frame_format format;
    /// The decoded bytes. If the CRC failed, they are the decoder's best guess.
    std::vector<uint8_t> packet;
    bool crc_ok = false;

    /// The ACM feedback: the MODCOD that rate control requests after this frame.
    frame_format best;
    /// The equalised data symbols, with H and V interleaved. Empty unless they were asked for.
    std::vector<cfloat> symbols;
    /// The covariance of the error in `symbols`.
    matrix2 noise_covariance{};

    /// Other schemes and test patterns get no ACM feedback. Rate control chooses only among 3D
    /// PMod's MODCODs, and a pattern follows a fixed plan.
    bool wants_feedback() const { return format.is_pmod() && !format.pattern; }
};

} // namespace gr::pmod3d
