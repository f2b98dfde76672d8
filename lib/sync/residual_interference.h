#pragma once

#include "sync/channel_tracker.h"

namespace gr::pmod3d {

/// Estimates the intersymbol interference that remains after the equaliser, from the correlation of
/// each symbol's error with the neighbouring symbols. Returns the SNR, in dB, that a better
/// equaliser could gain. The tracker must have been run with all of the frame's symbols known
/// (references::decided).
double residual_interference_db(const channel_tracker& tracker);

} // namespace gr::pmod3d
