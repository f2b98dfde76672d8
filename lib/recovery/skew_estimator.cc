// A delay of a few symbols between the channels, with which headers are still read.
//
// It may arise at either end of the link. Unless H and V mix, the correction for one end does as
// well at the other, so it counts as the receiver's unless the training shows otherwise.
#include "frame/header_fields.h"
#include "recovery/estimator.h"
#include "sync/sender_skew.h"

namespace gr::pmod3d {

proposals estimate_skew(evidence& seen) {
    // In samples. Weak headers may seem this far apart.
    constexpr double sure_delay = 1.5;
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    corrections wanted = seen.current;
    // The suspect's place holds only for the stream that it was found in.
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
