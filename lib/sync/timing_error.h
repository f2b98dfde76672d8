// Estimates the timing error that remains in a frame after channel tracking.
//
// To first order, sampling late by t adds t times the signal's time derivative to each symbol. The
// estimator models t as a straight line over the frame, and fits that line by weighted least
// squares to the tracker's residuals at the known symbols.
#pragma once

#include "sync/channel_tracker.h"

namespace gr::pmod3d {

/// The timing error at symbol n is (offset + slope n) symbols. It is positive if the symbol was
/// sampled late.
struct timing_error {
    double offset, slope;
    /// The r.m.s. timing error over the frame, in symbols.
    double size;
    /// The power of the interference that the error causes, as a linear ratio to the noise power.
    double harm;
};

timing_error measure_timing(const channel_tracker& tracker);

} // namespace gr::pmod3d
