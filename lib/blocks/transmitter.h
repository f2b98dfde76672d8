// Makes a transmitter from a modcod object. Unlike transmitter::make, that can hold a user's own
// points.
#pragma once

#include "modem/modcod.h"

#include <gnuradio/pmod3d/transmitter.h>

namespace gr::pmod3d {

transmitter::sptr make_transmitter(const modcod& choice, double symbol_rate, double sample_rate,
                                   bool continuous, double roll_off);

} // namespace gr::pmod3d
