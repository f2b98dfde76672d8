// The timing error that is left in a tracked frame. A late sample is off by the signal's slope
// times the delay, so a line is fitted to the errors at the references, weighted by that slope.
#pragma once

#include "sync/channel_tracker.h"

namespace gr::pmod3d {

/// The timing error at symbol n is offset + slope n symbols, positive if sampled late.
struct timing_error {
    double offset, slope;
    /// Its r.m.s. over the frame.
    double size;
    /// The interference that it causes, relative to the noise.
    double harm;
};

timing_error measure_timing(const channel_tracker& tracker);

} // namespace gr::pmod3d
