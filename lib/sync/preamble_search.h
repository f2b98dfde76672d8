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

/// The score that makes a hint. A foreign signal could give one every few samples, so it rises
/// while hints come to nothing, and soon falls again. A preamble that stands out still passes.
class hint_threshold {
public:
    /// It settles where vain hints come this many samples apart.
    explicit hint_threshold(int64_t spacing) : d_spacing(spacing) {}

    void reset() { d_wary_until.reset(); }
    void note_vain_hint(int64_t position);
    /// Between vain hints, it never rises with the position.
    float at(int64_t position) const;

private:
    int64_t d_spacing;
    /// Each vain hint puts this sample one spacing on.
    std::optional<int64_t> d_wary_until;
};

/// Looks at starts from `next` on, as far as the samples allow, and moves `next` past them.
/// A branch that is null is left out.
std::optional<preamble_hint> search_preamble(const sample_window& window, int64_t& next,
                                             const hint_threshold& threshold);

} // namespace gr::pmod3d
