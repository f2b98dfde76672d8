#pragma once

#include "sync/channel_tracker.h"

namespace gr::pmod3d {

/// The SNR that a better equaliser could still gain, from how much of each symbol's error its
/// neighbours explain. The tracker must have had all of the frame's symbols as references.
double residual_interference_db(const channel_tracker& tracker);

} // namespace gr::pmod3d
