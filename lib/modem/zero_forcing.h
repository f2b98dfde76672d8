// Zero-forcing gives unbiased estimates of a frame's symbols, for detectors that do not know the
// channel.
#pragma once

#include "sync/channel_tracker.h"

namespace gr::pmod3d {

/// Applies the inverse of the tracked channel to the frame's first `symbols` symbols. Returns the
/// mean covariance of the error in the estimates.
matrix2 zero_force(const channel_tracker& tracker, size_t symbols, dual_samples& estimates);

} // namespace gr::pmod3d
