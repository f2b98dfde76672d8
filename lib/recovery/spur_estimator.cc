// Estimates DC and other spurs. If a spectral line remains in the corrected output, the spurs of
// that branch are measured again in the tuned samples, from which none has been cancelled yet.
#include "recovery/estimator.h"

namespace gr::pmod3d {

proposals estimate_spurs(evidence& seen) {
    // A spur's power relative to everything else in its branch. Above this level it may hide
    // preambles.
    constexpr double hiding_level = 0.3;
    // If there are no frames, only a strong spur could be the cause, and this many samples reveal
    // it.
    constexpr size_t few_samples = 4096;
    const bool has_frames = seen.asked.last_frame.has_value();
    thread_local spur_search search;
    const int64_t oldest = seen.asked.until - time_limits::history;
    // Up to two ranges are tried. A weak spur shows only in a long range, and a spur that has just
    // begun shows only in the latest samples.
    std::vector<int64_t> firsts{std::max(oldest, seen.asked.unexplained_from)};
    if (seen.asked.suspect && firsts[0] > std::max<int64_t>(oldest, 0) + time_limits::overlap)
        firsts.insert(firsts.begin(), oldest);

    proposals found;
    for (const int64_t first : firsts) {
        const sample_window tuned = seen.tuned().since(first);
        const sample_window left =
            seen.output().since(tuned.begin).last(has_frames ? tuned.size() : few_samples);
        proposal made{seen.current};
        for (int branch = 0; branch < branches; ++branch) {
            if (!search.has_line(left.samples.branch(branch), left.size()))
                continue;
            const std::vector<spur> spurs = search.find(tuned.samples.branch(branch), tuned.size());
            made.wanted.spurs[branch] = spurs;
            // A frame may have spectral lines of its own. So if the branch shows a frame, the
            // proposal is not sure and has to win its trial.
            made.is_sure |= !spurs.empty() && spurs.front().level > hiding_level &&
                            (!seen.asked.suspect || !seen.current.tune_like(seen.source.in_use()) ||
                             seen.frames().in(branch).empty());
        }
        found.push_back(made);
    }
    return found;
}

} // namespace gr::pmod3d
