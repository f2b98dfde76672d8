// Estimates a long inter-channel delay. Such a delay arises when the recordings of H and V did not
// start together, or when one channel loses samples.
//
// Each pair of a frame in H and a frame in V with the same first header word gives a candidate
// delay. A run of equally long frames gives many candidates, and only a CRC can tell which is
// right.
#include "modem/thresholds.h"
#include "recovery/estimator.h"

#include <map>

namespace gr::pmod3d {
namespace {

/// The number of frames in the early branch that are tried as one half of a pair. One is not
/// enough, because the first frame may be damaged, or missed in the other branch.
constexpr size_t anchors = 3;

/// If the delay is a whole number of frames, the known symbols of H and V still agree. The only
/// symptom is that packets fail at an SNR at which they should pass.
bool may_be_whole_frames_apart(const examination& asked, const seen_frame& suspect) {
    const frame_format& format = suspect.place.format;
    if (!asked.is_thorough || !suspect.verdict.has_failed() || asked.unsettled.size() < 2)
        return false;
    return format.segment || suspect.verdict.snr_db > least_threshold_db(format, format.length);
}

bool is_worth_searching(evidence& seen) {
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    const bool is_unchanged = seen.current == seen.source.in_use();
    if (suspect && is_unchanged && !suspect->verdict.is_one_sided())
        return may_be_whole_frames_apart(seen.asked, *suspect);
    const branch_frames& frames = seen.frames();
    const bool seem_aligned = frames.delay().has_value();
    return !frames.is_empty() && (!seem_aligned || seen.asked.is_thorough);
}

} // namespace

proposals estimate_delay(evidence& seen) {
    if (!is_worth_searching(seen))
        return {};
    // The delay may have arisen recently, so the anchor frames must be recent too.
    const int64_t recent =
        seen.recent_from() - seen.limits.longest_delay - seen.limits.shortest_interval;
    const int64_t first = std::max(seen.asked.unexplained_from - time_limits::overlap, recent);
    const branch_frames frames(seen.output().since(first), SIZE_MAX);

    // The candidates are sorted by the change in delay, so that the smallest change is tried first.
    std::map<std::pair<int64_t, int>, proposal> found;
    for (int early = 0; early < branches; ++early) {
        for (size_t k = 0; k < std::min(anchors, frames.in(early).size()); ++k) {
            const detection& anchor = frames.in(early)[k];
            for (const detection& late : frames.in(1 - early)) {
                const int64_t later_by = std::llround(late.lock.start - anchor.lock.start);
                proposal made{seen.current, false, {{int64_t(late.lock.start), 1 - early}}};
                made.needs_packet =
                    frames.has_partner(anchor, early) || frames.has_partner(late, 1 - early);
                made.wanted.lag += early == 0 ? later_by : -later_by;
                made.wanted.has_sender_skew = false;
                const double gap =
                    (late.lock.frequency - anchor.lock.frequency) * (early == 0 ? 1 : -1);
                made.wanted.tuner_gap += std::abs(gap) > harmless_tuner_gap ? gap : 0;
                if (late.word == anchor.word && later_by > branch_frames::pairing_reach &&
                    std::abs(made.wanted.lag) < seen.limits.longest_delay)
                    found.emplace(std::pair(later_by, early), made);
            }
        }
    }
    proposals all;
    // The known symbols show only that a frame is paired with some frame in the other branch, which
    // is true of every candidate. So all candidates but the smallest must be confirmed by a packet.
    for (const auto& [size, each] : found)
        all.emplace_back(each).needs_packet |= size != found.begin()->first;
    return all;
}

} // namespace gr::pmod3d
