// Finds a delay of a few symbols between the channels, with which headers are read and frames fail.
//
// It may arise at either end of the link. Unless H and V mix, the cure for one half helps with the
// other, so both are tried.
#pragma once

#include "recovery/branch_frames.h"
#include "recovery/estimate_scope.h"
#include "recovery/trial_decoder.h"

namespace gr::pmod3d {

/// `others` with the cure under which the frame that failed does best, if it does clearly better.
std::optional<corrections> estimate_skew(const sample_window& input, const suspect_frame& failure,
                                         const corrections& others, const branch_frames& frames,
                                         trial_decoder& trials);

} // namespace gr::pmod3d
