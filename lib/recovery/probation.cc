#include "recovery/probation.h"

namespace gr::pmod3d {
namespace {

/// Each costs a frame's decoding.
constexpr int most_tries = 4;

bool have_same_oscillators(const corrections& one, const corrections& other) {
    return one.clock_error == other.clock_error && one.tuner_gap == other.tuner_gap;
}

} // namespace

void probation::note_change(const corrections& old, const corrections& wanted, int64_t now) {
    if (!d_has_passed || have_same_oscillators(old, wanted))
        return;
    d_has_passed = false;
    d_clock_error = old.clock_error;
    d_tuner_gap = old.tuner_gap;
    d_changed_at = now;
    d_tries_left = most_tries;
}

std::optional<corrections> probation::second_try(int64_t frame_start, const corrections& in_use) {
    corrections former = in_use;
    former.clock_error = d_clock_error;
    former.tuner_gap = d_tuner_gap;
    if (d_tries_left == 0 || frame_start < d_changed_at || have_same_oscillators(former, in_use))
        return std::nullopt;
    --d_tries_left;
    return former;
}

} // namespace gr::pmod3d
