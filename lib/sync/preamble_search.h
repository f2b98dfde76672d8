// The first, cheap look for preambles: repeats in the signal, whatever its gain, polarization and
// frequency. It errs towards false alarms, which acquisition weeds out.
#pragma once

#include "dsp/dual_samples.h"

#include <optional>

namespace gr::pmod3d {

struct preamble_hint {
    int64_t position; ///< within a few symbols of the first one
    double frequency; ///< radians a symbol
};

/// Looks at starts from `next` on, as far as the samples allow, and moves `next` past them.
/// A branch that is null is left out.
std::optional<preamble_hint> search_preamble(const sample_window& window, int64_t& next);

} // namespace gr::pmod3d
