// The preamble, which every frame version begins with: one segment, repeated with changing signs.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

inline constexpr size_t preamble_segment = 8; ///< symbols
inline constexpr size_t preamble_segments = 12;
inline constexpr size_t preamble_symbols = preamble_segment * preamble_segments;

/// Whether each repeat keeps or flips the sign. A Barker code: shifted, or on a tone, it cancels.
inline constexpr float preamble_sign_steps[preamble_segments - 1] = {1, 1,  1,  -1, -1, -1,
                                                                     1, -1, -1, 1,  -1};

float preamble_sign(size_t segment);
const dual_samples& preamble();

/// j^quarters / sqrt(2): one polarization's half of a preamble or pilot symbol.
cfloat half_power_phasor(int quarters);

} // namespace gr::pmod3d
