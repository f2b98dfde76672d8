// Detects that I and Q are swapped in a branch. The headers of that branch can then be read only
// after conjugation, and a signal that is off centre appears at the opposite offset.
#include "recovery/estimator.h"

namespace gr::pmod3d {
namespace {

/// Looks for the signal at the opposite offset, in a branch that shows no frames although the other
/// branch does. Returns `wanted`, with that branch retuned if the signal is there.
corrections from_other_side(evidence& seen, corrections wanted, int branch) {
    constexpr int64_t searched_samples = 1 << 17;
    const input_rate& rate = seen.source.rate();
    const int64_t first = std::max(seen.recent_from(), seen.asked.until - searched_samples);
    const double mirrored = -wanted.offsets[1 - branch];
    if (mirrored == wanted.offsets[branch])
        return wanted;
    const auto there =
        detect_at(seen.input().since(rate.input_index(first)), rate, mirrored, branch);
    // An unrelated signal at that offset would have I and Q in the same order as the other branch.
    if (!there || there->frame.is_swapped == wanted.swapped[1 - branch])
        return wanted;
    wanted.offsets[branch] = mirrored;
    wanted.swapped[branch] = there->frame.is_swapped;
    wanted.spurs[branch] = there->spurs;
    return wanted;
}

} // namespace

proposals estimate_swap(evidence& seen) {
    const branch_frames& frames = seen.frames();
    proposal made{seen.current, true};
    for (int branch = 0; branch < branches; ++branch) {
        if (!frames.in(branch).empty() && frames.in(branch).back().is_swapped) {
            made.wanted.swapped[branch] = !seen.current.swapped[branch];
            made.wanted.tuner_gap = 0;
            made.frame = {int64_t(frames.in(branch).back().lock.start), branch};
        }
    }
    for (int branch = 0; branch < branches; ++branch)
        if (frames.in(branch).empty() && !frames.in(1 - branch).empty())
            made.wanted = from_other_side(seen, made.wanted, branch);
    return {made};
}

} // namespace gr::pmod3d
