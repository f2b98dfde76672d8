// A first, blind estimate of a frame's sample clock error, from its samples before the matched
// filter.
//
// The clock error e is relative: a symbol lasts 2 (1 + e) samples, so 1e-4 is 100 ppm.
//
// The power of a pulse train has a "ripple" at the symbol rate, whose phase is the symbol timing
// (as in square-law timing recovery). A clock error makes that phase drift linearly. Only the edges
// of the signal's band contribute to the ripple, so a filter first removes the middle of the band,
// and most of the noise with it. The lower the roll-off, the narrower are the two edges that this
// filter must pass.
#pragma once

#include "dsp/dual_samples.h"
#include "dsp/pulse.h"

#include <optional>

namespace gr::pmod3d {

/// Estimates the clock error from 2 * `symbols` samples that have no carrier offset. Over those
/// samples, the timing must drift by less than half a symbol relative to the `expected` clock
/// error. The noisier the estimate, the more it is shrunk towards `expected`.
double estimate_clock_error(dual_view samples, size_t symbols, const pulse_shape& pulse,
                            double expected = 0);

/// Estimates a clock error of up to 3500 ppm from the same kind of samples, without an expected
/// value. Returns nothing unless the ripple is significantly above the noise.
std::optional<double> find_far_clock_error(dual_view samples, size_t symbols,
                                           const pulse_shape& pulse);

/// The typical relative difference between the clocks of two radios (100 ppm), which serves as a
/// prior.
inline constexpr double usual_clock_error = 1e-4;

} // namespace gr::pmod3d
