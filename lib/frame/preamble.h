// The preamble, with which every frame version begins. It is one short segment, repeated with
// changing signs.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

inline constexpr size_t preamble_segment = 8; ///< symbols
inline constexpr size_t preamble_segments = 12;
inline constexpr size_t preamble_symbols = preamble_segment * preamble_segments;

/// Whether each repeat keeps (1) or flips (-1) the sign of the segment before it. This is a Barker
/// code, so the correlation with it nearly cancels for a shifted preamble or for a spur.
inline constexpr float preamble_sign_steps[preamble_segments - 1] = {1, 1,  1,  -1, -1, -1,
                                                                     1, -1, -1, 1,  -1};

float preamble_sign(size_t segment);
const dual_samples& preamble();

/// Returns j^quarters / sqrt(2), the value of a preamble or pilot symbol on one polarization.
cfloat half_power_phasor(int quarters);

} // namespace gr::pmod3d
