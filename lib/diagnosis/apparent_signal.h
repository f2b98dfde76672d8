// What a signal seems to be, when none of its frames could be read.
#pragma once

#include "dsp/dual_samples.h"

#include <optional>

namespace gr::pmod3d {

/// In cycles per sample.
struct apparent_signal {
    double symbol_rate, carrier;
};

/// Nothing unless the spectrum of the samples' power has the line that shaped symbols leave.
std::optional<apparent_signal> find_apparent_signal(dual_samples excerpt);

} // namespace gr::pmod3d
