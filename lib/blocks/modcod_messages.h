// Reads a MODCOD from a message on the transmitter's port "mode", or from a packet's metadata.
#pragma once

#include "modem/modcod.h"

#include <pmt/pmt.h>

namespace gr::pmod3d {

/// Applies the keys "scheme", "mode", "packing", "code_rate", "pilots" and "for_snr", and says
/// whether the message had any of them. Throws std::invalid_argument.
bool apply_message(modcod& choice, const pmt::pmt_t& message);

} // namespace gr::pmod3d
