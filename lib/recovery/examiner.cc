#include "recovery/examiner.h"

#include "recovery/band_search.h"

namespace gr::pmod3d {

examiner::examiner(const front_end& source, const wanted_frames& wanted, bool searches_whole_band)
    : d_source(source), d_wanted(wanted), d_searches_whole_band(searches_whole_band),
      d_trial(source, wanted) {}

void examiner::restart() {
    d_last_won.reset();
    // The estimators run in the order in which the corrections are applied, because each impairment
    // hides those that follow it.
    d_estimators = {estimate_pulses,
                    estimate_iq_imbalance,
                    band_search(d_source.rate(), d_searches_whole_band),
                    estimate_carrier,
                    estimate_spurs,
                    estimate_swap,
                    estimate_tuner_gap,
                    estimate_clock,
                    estimate_skew,
                    estimate_delay,
                    drift_estimator(),
                    estimate_no_impairment};
}

std::optional<finding> examiner::examine(const examination& asked) {
    d_trial.begin(asked);
    d_has_gained = false;
    d_first_won = INT64_MAX;
    const corrections best = improve(asked, d_source.in_use(), 0);
    if (best == d_source.in_use() || would_lose_later(asked, best))
        return std::nullopt;
    if (d_has_gained && !(d_last_won && d_last_won->until > asked.until))
        d_last_won = asked;
    return finding{best, d_source.earliest(best), onset(asked, best), d_has_gained};
}

/// Returns whether `best` does worse on the samples that caused an earlier rewind, while the
/// receiver has not yet passed those samples again. Without this check, a damaged frame and the
/// good frame after it would each restore their own corrections, in turn.
bool examiner::would_lose_later(const examination& asked, const corrections& best) {
    if (!d_last_won || asked.until > d_last_won->until)
        return false;
    d_trial.begin(*d_last_won);
    const ranking there = d_trial.rank({best}, d_source.in_use(), d_source.in_use());
    d_trial.begin(asked);
    return there == ranking::worse;
}

std::optional<int64_t> examiner::onset(const examination& asked, const corrections& best) {
    const corrections& in_use = d_source.in_use();
    const auto is_better_as_it_was = [&](int64_t start) {
        // The frame may have been found in either branch.
        for (int branch = 0; branch < branches; ++branch)
            if (d_trial.rank({best, false, {{start, branch}}}, in_use, in_use) != ranking::worse)
                return false;
        return true;
    };
    const std::deque<int64_t>& starts = asked.unsettled;
    const auto end = std::lower_bound(starts.begin(), starts.end(), d_first_won);
    if (end == starts.begin() || !is_better_as_it_was(starts.front()))
        return std::nullopt;
    const auto first = std::partition_point(starts.begin() + 1, end, is_better_as_it_was);
    return *std::prev(first) + 2 * frame_synchronizer::early_start;
}

corrections examiner::improve(const examination& asked, corrections chosen,
                              size_t first_estimator) {
    std::optional<evidence> seen;
    for (size_t next = first_estimator; next < d_estimators.size(); ++next) {
        if (!seen || !(seen->current == chosen))
            seen.emplace(d_source, d_wanted, asked, chosen);
        for (proposal& each : d_estimators[next](*seen)) {
            if (each.wanted == seen->current)
                continue;
            const bool had_gained = d_has_gained;
            const int64_t first_won = d_first_won;
            if (each.is_sure)
                each.wanted = improve(asked, each.wanted, next + 1);
            const ranking result = d_trial.rank(each, chosen, seen->current);
            d_has_gained = had_gained || result == ranking::better;
            // If a sure proposal is rejected, so are the proposals that won only on top of it.
            if (result == ranking::worse)
                d_first_won = first_won;
            if (each.frame && result == ranking::better)
                d_first_won = std::min(d_first_won, each.frame->start);
            if (each.is_sure && result != ranking::worse)
                return each.wanted;
            if (result == ranking::better)
                chosen = each.wanted;
        }
    }
    return chosen;
}

} // namespace gr::pmod3d
