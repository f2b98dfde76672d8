// Keeps a way back from a change to the oscillators' corrections.
//
// Such a change rests on one frame, which may only have been damaged. Under a wrong one, robust
// frames still pass, and so put the others out of reach before the next estimate is due. So the
// first frames that fail after a change are also tried as the frames before it were taken.
#pragma once

#include "input/corrector.h"

#include <optional>

namespace gr::pmod3d {

class probation {
public:
    /// The frames before the sample `now` have been tried with `old`.
    void note_change(const corrections& old, const corrections& wanted, int64_t now);
    void note_passed() { d_has_passed = true; }
    /// What else to try on a frame that has failed, if anything.
    std::optional<corrections> second_try(int64_t frame_start, const corrections& in_use);

private:
    /// Under the oscillators' corrections that are in use.
    bool d_has_passed = false;
    /// The last under which a frame passed, before those.
    double d_clock_error = 0, d_tuner_gap = 0;
    int64_t d_changed_at = 0;
    int d_tries_left = 0;
};

} // namespace gr::pmod3d
