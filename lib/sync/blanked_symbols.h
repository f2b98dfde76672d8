// What the blanking of pulses has taken from each symbol of a frame.
#pragma once

#include "sync/symbol_sampler.h"

namespace gr::pmod3d {

/// For each symbol, the share of its energy that lay in samples which are now exactly 0, in the
/// worse branch. The matched filter's output has about that share of the signal as an error.
std::vector<float> blanked_shares(const sample_window& window, const frame_timing& timing,
                                  size_t symbols);

/// The factor for the LLRs of a symbol that has lost this share, at this ratio of signal to noise.
float reliability(float blanked_share, double snr);

} // namespace gr::pmod3d
