#include "recovery/delay_estimator.h"

#include "recovery/branch_frames.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

struct pairing {
    delay_estimate suggested;
    int late_branch;
};

/// The early branch's first frames must be among the other's later ones. The shortest delays first.
std::vector<pairing> pair_up(const branch_frames& frames, const delay_limits& limits) {
    const auto is_shorter = [](const pairing& a, const pairing& b) {
        return std::abs(a.suggested.delay) < std::abs(b.suggested.delay);
    };
    std::vector<pairing> pairs;
    for (size_t anchor = 0; anchor < limits.anchors; ++anchor) {
        const auto earlier_pairs = std::ptrdiff_t(pairs.size());
        for (int early = 0; early < branches; ++early) {
            if (anchor >= frames.in(early).size())
                continue;
            const detection& first = frames.in(early)[anchor];
            for (const detection& late : frames.in(1 - early)) {
                const double gap = late.lock.start - first.lock.start;
                const int64_t delay = std::llround(early == 0 ? gap : -gap);
                const double tuner_gap =
                    early == 0 ? tuner_gap_between(first, late) : tuner_gap_between(late, first);
                if (late.word == first.word && gap > -harmless_delay &&
                    gap < double(limits.longest))
                    pairs.push_back({{delay, int64_t(late.lock.start), tuner_gap}, 1 - early});
            }
        }
        std::stable_sort(pairs.begin() + earlier_pairs, pairs.end(), is_shorter);
    }
    return pairs;
}

} // namespace

std::optional<delay_estimate> estimate_delay(const sample_window& window,
                                             const corrections& current, const delay_limits& limits,
                                             trial_decoder& trials) {
    corrections as_now = current;
    as_now.spurs = {};
    as_now.has_sender_skew = false;
    for (auto [suggested, late_branch] : pair_up({window, SIZE_MAX}, limits)) {
        if (std::abs(suggested.tuner_gap - current.tuner_gap) < harmless_tuner_gap)
            suggested.tuner_gap = current.tuner_gap;
        corrections delayed = as_now;
        delayed.lag = suggested.delay;
        delayed.tuner_gap = suggested.tuner_gap;
        const bool is_new = double(std::abs(suggested.delay - current.lag)) > harmless_delay;
        const trial then = is_new ? trials.try_out(delayed, window, suggested.start) : trial();
        if (!then.has_passed)
            continue;
        // Packets that are much alike pass at a wrong delay too, and a strong one in one branch.
        const trial now =
            trials.try_out(as_now, window, suggested.start + as_now.delay(late_branch));
        if (now.has_passed && !(then.snr_db > now.snr_db.value_or(0) + least_gain_db))
            return std::nullopt;
        return suggested;
    }
    return std::nullopt;
}

} // namespace gr::pmod3d
