// Corrects a "sender skew": a delay between the transmitter's H and V channels that is too long for
// the equaliser.
//
// Each receive channel holds a mix of both transmitted polarizations, so delaying one receive
// channel does not help. Instead, the polarizations are separated with the inverse of the channel
// matrix, V is shifted in time, and the two are mixed again.
//
// Samples are at two per symbol. The "training" is the frame's preamble and header, and the "lock"
// is its estimated start and carrier frequency.
#pragma once

#include "sync/acquisition.h"

namespace gr::pmod3d {

/// The longest skew that is searched for, in samples. The manual promises correction only up to 6
/// symbols (12 samples), which is the range that is tested.
inline constexpr int64_t longest_sender_skew = 32;

/// Returns whether the frame's training is explained clearly better by a delay between the
/// transmitted polarizations than by a delay between the receive channels.
bool is_skewed_at_sender(const sample_window& window, const dual_samples& training,
                         const frame_lock& lock);

/// Measures the skew of one frame, and corrects `samples` and lock.start in place. samples[0] has
/// the stream index `first`, and the frame begins with the symbols `training`. Returns the delay of
/// V behind H in symbols, or 0 if nothing was corrected.
double remove_sender_skew(dual_samples& samples, int64_t first, const dual_samples& training,
                          frame_lock& lock);

} // namespace gr::pmod3d
