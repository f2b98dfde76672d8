// Blind estimates of a signal's symbol rate and carrier frequency, for when none of its frames
// could be read.
#pragma once

#include "dsp/dual_samples.h"

#include <optional>

namespace gr::pmod3d {

/// Both members are in cycles per sample.
struct apparent_signal {
    double symbol_rate, carrier;
};

/// Returns nothing unless the spectrum of the samples' power has a line at the symbol rate, as
/// pulse-shaped symbols produce.
std::optional<apparent_signal> find_apparent_signal(dual_samples excerpt);

} // namespace gr::pmod3d
