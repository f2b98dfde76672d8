// Unbiased estimates of a frame's symbols, for detectors that know nothing of its channel.
#pragma once

#include "sync/channel_tracker.h"

namespace gr::pmod3d {

/// Undoes the tracked channel on the frame's first `symbols`. Returns the mean covariance of the
/// error in the estimates.
matrix2 zero_force(const channel_tracker& tracker, size_t symbols, dual_samples& estimates);

} // namespace gr::pmod3d
