// The receiver's messages. docs/link.md lists their keys.
#pragma once

#include "modem/received_frame.h"

#include <pmt/pmt.h>

namespace gr::pmod3d {

/// A dictionary, as the transmitter's port "mode" takes it.
pmt::pmt_t describe(const frame_format& format);

/// The frame's format and figures, and the best format for its channel.
pmt::pmt_t describe(const received_frame& frame);

} // namespace gr::pmod3d
