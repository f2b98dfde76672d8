// Carries out an examination. It asks each estimator in turn, and keeps the proposals that win
// their trial. So each estimator sees the samples under the corrections that were kept before it.
#pragma once

#include "recovery/trial.h"

#include <functional>

namespace gr::pmod3d {

class examiner {
public:
    /// It examines the samples of `source`, which must outlast it.
    examiner(const front_end& source, const wanted_frames& wanted, bool searches_whole_band);

    /// Before each stream.
    void restart();
    /// Nothing if the corrections in use are the best.
    std::optional<finding> examine(const examination& asked);

private:
    /// `chosen`, with what the estimators from this one on can add to it.
    corrections improve(const examination& asked, corrections chosen, size_t first_estimator);
    bool would_lose_later(const examination& asked, const corrections& best);
    std::optional<int64_t> onset(const examination& asked, const corrections& best);

    const front_end& d_source;
    wanted_frames d_wanted;
    bool d_searches_whole_band;
    std::vector<std::function<proposals(evidence&)>> d_estimators;
    trial d_trial;
    bool d_has_gained = false;
    /// The start of the first frame on which a proposal has won, if it named one.
    int64_t d_first_won = 0;
    /// The furthest examination in which corrections have gained.
    std::optional<examination> d_last_won;
};

} // namespace gr::pmod3d
