// The front end "blanks" impulsive noise by setting the affected samples to exactly 0. These
// functions compute how much that damages each symbol of a frame, so that the decoder can trust
// those symbols less.
#pragma once

#include "sync/symbol_sampler.h"

namespace gr::pmod3d {

/// Returns, for each of the frame's first `symbols` symbols, the fraction of its energy that lay in
/// blanked samples, in whichever of H and V lost more. The error in the matched filter's output has
/// about that fraction of the signal's power.
std::vector<float> blanked_shares(const sample_window& window, const frame_timing& timing,
                                  size_t symbols);

/// Returns the factor, from 0 to 1, by which to scale the LLRs of a symbol that has lost the
/// fraction `blanked_share` of its energy. `snr` is a linear power ratio.
float reliability(float blanked_share, double snr);

} // namespace gr::pmod3d
