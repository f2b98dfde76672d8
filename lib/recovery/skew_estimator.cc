// Estimates a skew: an inter-channel delay of a few symbols, which is short enough that headers can
// still be read.
//
// The skew may arise at the transmitter or at the receiver. Unless the channel mixes H and V,
// either correction works equally well. So the skew is attributed to the receiver unless the
// frame's training symbols show otherwise.
#include "frame/header_fields.h"
#include "recovery/estimator.h"
#include "sync/sender_skew.h"

namespace gr::pmod3d {

proposals estimate_skew(evidence& seen) {
    // In samples. The start times of two weak headers can differ this much by chance.
    constexpr double sure_delay = 1.5;
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    corrections wanted = seen.current;
    // The suspect frame's position and frequency are valid only for the tuning with which it was
    // found.
    if (suspect && wanted.offsets == seen.source.in_use().offsets) {
        dual_samples training;
        write_training(words_of(suspect->place.format), training);
        if (is_skewed_at_sender(seen.output(), training, suspect->place.lock)) {
            wanted.has_sender_skew = true;
            return {
                {wanted, cut_out(suspect->place, seen.output_buffer(), wanted).sender_skew != 0}};
        }
    }
    const double left = seen.frames().delay().value_or(0);
    if (std::abs(left) < harmless_delay)
        return {};
    wanted.lag += std::llround(left);
    wanted.has_sender_skew = false;
    return {{wanted, suspect && std::abs(left) > sure_delay}};
}

} // namespace gr::pmod3d
