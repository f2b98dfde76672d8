// Carries out an examination, which is one search of the recent samples for impairments (see
// examination.h).
//
// The examiner calls each estimator in turn. Each correction that an estimator proposes gets a
// "trial", which decodes the same samples with and without it, and the proposals that win are kept.
// So each estimator sees the samples with all the corrections that were kept before it.
#pragma once

#include "recovery/trial.h"

#include <functional>

namespace gr::pmod3d {

class examiner {
public:
    /// The examiner reads the samples of `source`, which must outlive it. If `searches_whole_band`
    /// is true, it looks for the signal in the whole input band, and not only near the configured
    /// offset.
    examiner(const front_end& source, const wanted_frames& wanted, bool searches_whole_band);

    /// Resets the estimators. Call it before each stream.
    void restart();
    /// Returns the new corrections, or nothing if the corrections in use are the best.
    std::optional<finding> examine(const examination& asked);

private:
    /// Runs the estimators from index `first_estimator` on, starting with the corrections `chosen`.
    /// Returns those corrections with every accepted proposal applied.
    corrections improve(const examination& asked, corrections chosen, size_t first_estimator);
    bool would_lose_later(const examination& asked, const corrections& best);
    /// Returns the value for finding::onset: a sample just after the start of the last unsettled
    /// frame that decodes worse with `best` than with the corrections in use.
    std::optional<int64_t> onset(const examination& asked, const corrections& best);

    const front_end& d_source;
    wanted_frames d_wanted;
    bool d_searches_whole_band;
    std::vector<std::function<proposals(evidence&)>> d_estimators;
    trial d_trial;
    /// Whether a proposal has decoded better than its rival in the current examination.
    bool d_has_gained = false;
    /// The start of the earliest frame on which a proposal has won in the current examination. Only
    /// proposals that name a frame count.
    int64_t d_first_won = 0;
    /// Of the examinations whose corrections decoded better, the one furthest into the stream.
    std::optional<examination> d_last_won;
};

} // namespace gr::pmod3d
