// The faults of cheap radios: a sample clock that is far off, and two tuners that are apart.
//
// Either may hide what undoing the other gains, so both are measured and tried together.
#pragma once

#include "recovery/branch_frames.h"
#include "recovery/estimate_scope.h"
#include "recovery/trial_decoder.h"

namespace gr::pmod3d {

/// `cleaned` is the latest part of `input` without its spurs, and `frames` are those in it.
std::optional<corrections> estimate_oscillators(const sample_window& input,
                                                const sample_window& cleaned,
                                                const branch_frames& frames,
                                                const std::optional<suspect_frame>& failure,
                                                const corrections& others, trial_decoder& trials);

} // namespace gr::pmod3d
