// Undoes a delay between the sender's two channels that is too long for the equaliser. Both
// branches hold some of each, so the polarizations are parted, one is moved, and they are mixed
// again.
#pragma once

#include "sync/acquisition.h"

namespace gr::pmod3d {

/// The longest that is looked for, in samples.
inline constexpr int64_t longest_sender_skew = 32;

/// Whether the frame's training shows a delay between the polarizations that were sent, and not one
/// between the branches that received them.
bool is_skewed_at_sender(const sample_window& window, const dual_samples& training,
                         const frame_lock& lock);

/// `samples` begin at the stream's sample `first`, and hold a frame that begins with `training`.
/// Corrects them and the lock, and returns by how many symbols V was late, or 0 if it was not.
double remove_sender_skew(dual_samples& samples, int64_t first, const dual_samples& training,
                          frame_lock& lock);

} // namespace gr::pmod3d
