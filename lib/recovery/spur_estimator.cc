// DC and other steady tones. A line that is left in the output is measured in the tuned samples.
#include "recovery/estimator.h"

namespace gr::pmod3d {

proposals estimate_spurs(evidence& seen) {
    // Over all else in its branch. From here on, a spur may hide preambles.
    constexpr double hiding_level = 0.3;
    // Only a strong spur can explain that there are no frames, and it shows in these.
    constexpr size_t few_samples = 4096;
    const bool has_frames = seen.asked.last_frame.has_value();
    thread_local spur_search search;
    const int64_t oldest = seen.asked.until - time_limits::history;
    // A weak spur shows only in many samples, and one that has just begun only in the last few.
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
            // A frame may have lines of its own, so in a branch that shows one it has to gain.
            made.is_sure |= !spurs.empty() && spurs.front().level > hiding_level &&
                            (!seen.asked.suspect || !seen.current.tune_like(seen.source.in_use()) ||
                             seen.frames().in(branch).empty());
        }
        found.push_back(made);
    }
    return found;
}

} // namespace gr::pmod3d
