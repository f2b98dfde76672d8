// A first estimate of a frame's clock error, from its raw samples and without knowing its symbols.
//
// The power of a train of pulses ripples at the symbol rate, and the ripple's phase is the symbol
// timing. A clock error makes that phase drift. Only the edges of the band take part in the ripple,
// so a filter first takes out the middle, and with it most of the noise. The lower the roll-off,
// the narrower that filter has to be.
#pragma once

#include "dsp/dual_samples.h"
#include "dsp/pulse.h"

#include <optional>

namespace gr::pmod3d {

/// From 2 * symbols samples with no carrier offset, over which the timing moves less than half a
/// symbol from what is `expected`. The estimate is shrunk towards that as far as noise leaves it in
/// doubt.
double estimate_clock_error(dual_view samples, size_t symbols, const pulse_shape& pulse,
                            double expected = 0);

/// Likewise for any error up to 3500 ppm. Nothing unless the ripple stands out from the noise.
std::optional<double> find_far_clock_error(dual_view samples, size_t symbols,
                                           const pulse_shape& pulse);

/// How far apart two radios' clocks are expected to be.
inline constexpr double usual_clock_error = 1e-4;

} // namespace gr::pmod3d
