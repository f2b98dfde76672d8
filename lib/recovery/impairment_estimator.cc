#include "recovery/impairment_estimator.h"

#include "input/pulse_blanker.h"
#include "recovery/delay_estimator.h"
#include "recovery/oscillator_estimator.h"
#include "recovery/skew_estimator.h"

namespace gr::pmod3d {
namespace {

constexpr size_t frames_to_detect = 4;
/// A frame may begin this many samples before the end of the last estimate's, and not be seen.
constexpr int64_t overlap = 1024;
/// Enough to show a spur that hides frames, and few enough to cost little before each burst.
constexpr size_t gap_samples = 4096;
/// As long as the longest interval between estimates.
constexpr int64_t recent_samples = 1 << 18;
/// The very first frame may be damaged, or missed in the other branch.
constexpr size_t anchors_if_misaligned = 3;

} // namespace

impairment_estimator::impairment_estimator(int64_t longest_delay, wanted_frames wanted)
    : d_longest_delay(longest_delay), d_payload(wanted.payload), d_trials(std::move(wanted)) {}

bool impairment_estimator::helps(const corrections& wanted, const sample_window& input,
                                 const suspect_frame& failure) {
    const trial tried = d_trials.try_out(wanted, input, failure.start, failure.is_last);
    return tried.snr_db > failure.snr_db + least_gain_db;
}

bool impairment_estimator::spoils(const corrections& wanted, const impaired_samples& seen,
                                  int64_t start) {
    const trial now = d_trials.try_out(seen.in_use, seen.input, start, true);
    if (!now.has_passed)
        return false;
    const trial then = d_trials.try_out(wanted, seen.input, start, true);
    return !then.has_passed || then.snr_db.value_or(0) + least_gain_db < now.snr_db;
}

std::optional<corrections> impairment_estimator::with_blanking(const impaired_samples& seen,
                                                               const estimate_scope& scope) {
    if (scope.pulse_share == 0)
        return std::nullopt;
    corrections wanted = seen.in_use;
    wanted.pulse_share = scope.pulse_share;
    if (!scope.failure)
        return wanted;
    // A framer's symbols may be pulses themselves, and so may what dropouts leave of a frame.
    pulse_blanker blanker(2, seen.input.since(scope.failure->start - overlap).begin);
    blanker.follow(seen.input);
    // The blanker holds the last samples back, which the tuner's own then stand in for.
    sample_buffer& blanked = blanker.output();
    const sample_window rest = seen.input.since(blanked.window().end);
    for (int branch = 0; branch < branches; ++branch)
        std::copy_n(rest.samples.branch(branch), rest.size(), blanked.room(branch, rest.size()));
    blanked.commit(rest.size());
    const suspect_frame& frame = *scope.failure;
    const trial tried = d_trials.try_out(wanted, blanked.window(), frame.start, true);
    const bool is_mended = tried.has_passed && d_payload == payload_kind::packet;
    return is_mended || tried.snr_db > frame.snr_db + least_gain_db ? std::optional(wanted)
                                                                    : std::nullopt;
}

std::optional<corrections> impairment_estimator::with_delay(const sample_window& input,
                                                            int64_t first, corrections with_spurs,
                                                            corrections with_sure_spurs,
                                                            size_t anchors) {
    const sample_window cleaned =
        d_spurs.without_spurs(with_spurs, input, first - std::abs(with_spurs.lag));
    const auto found = estimate_delay(cleaned, with_spurs, {d_longest_delay, anchors}, d_trials);
    if (!found)
        return std::nullopt;
    for (corrections* each : {&with_spurs, &with_sure_spurs}) {
        each->lag = found->delay;
        each->tuner_gap = found->tuner_gap;
    }
    const bool are_sure_enough = d_trials.try_out(with_sure_spurs, input, found->start).has_passed;
    return are_sure_enough ? with_sure_spurs : with_spurs;
}

std::optional<corrections> impairment_estimator::estimate_in_gap(const impaired_samples& seen,
                                                                 int64_t gap_start,
                                                                 int64_t frame_start) {
    const impaired_samples gap = seen.since(gap_start).until(frame_start);
    corrections wanted = seen.in_use;
    if (!d_spurs.renew(gap.input.last(gap_samples), gap.corrected.last(gap_samples), wanted) ||
        !has_strong_spur(wanted))
        return std::nullopt;
    const branch_frames hidden(d_spurs.without_spurs(wanted, gap.input, gap.input.begin), 1);
    // Cancelling a spur that has just ended would put it back on the frame behind it.
    if (hidden.is_empty() || spoils(wanted, seen, frame_start))
        return std::nullopt;
    return wanted;
}

std::optional<corrections> impairment_estimator::estimate_in_survivor(const impaired_samples& seen,
                                                                      suspect_frame frame) {
    frame.snr_db =
        d_trials.try_out(seen.in_use, seen.input, frame.start, true).snr_db.value_or(INFINITY);
    const sample_window cleaned = d_spurs.without_spurs(
        seen.in_use, seen.input, frame.start - std::abs(seen.in_use.lag) - overlap);
    return estimate_oscillators(seen.input, cleaned, {cleaned, frames_to_detect}, frame,
                                seen.in_use, d_trials);
}

std::optional<corrections> impairment_estimator::estimate(const impaired_samples& seen,
                                                          const estimate_scope& scope) {
    if (auto blanked = with_blanking(seen, scope))
        return blanked;
    const std::optional<suspect_frame>& failure = scope.failure;
    // Frames that arrived may have lines of their own, which only a failed frame can rule out.
    const int64_t spurs_from =
        failure && !failure->is_last ? seen.input.begin : scope.unexplained_from;
    corrections with_spurs = seen.in_use;
    const bool has_new_spurs =
        d_spurs.renew(seen.input.since(spurs_from), seen.corrected.since(spurs_from), with_spurs);
    const bool are_spurs_sure = has_new_spurs && has_strong_spur(with_spurs);
    corrections wanted = are_spurs_sure ? with_spurs : seen.in_use;

    const int64_t first =
        std::min(scope.unseen_from, failure ? failure->start : INT64_MAX) - overlap;
    const bool is_cleaned_already = !has_new_spurs && seen.in_use.change_only_spurs() &&
                                    seen.corrected.begin <= first - sample_buffer::lead_in;
    const sample_window cleaned = is_cleaned_already
                                      ? seen.corrected.since(first - sample_buffer::lead_in)
                                      : d_spurs.without_spurs(with_spurs, seen.input, first);
    const branch_frames frames(cleaned, frames_to_detect);
    wanted.swapped = frames.swapped(wanted.swapped);
    if (wanted.swapped != seen.in_use.swapped)
        return wanted;

    if (has_new_spurs &&
        (failure ? helps(with_spurs, seen.input, *failure) : are_spurs_sure && !scope.awaits_frame))
        return with_spurs;

    if (auto tuned = estimate_oscillators(seen.input, cleaned, frames, failure, wanted, d_trials))
        return tuned;
    if (failure)
        if (auto aligned = estimate_skew(seen.input, *failure, wanted, frames, d_trials))
            return aligned;

    if (scope.delays == delay_search::never || frames.is_empty())
        return std::nullopt;
    const bool seem_aligned = frames.delay_near(wanted.lag, harmless_delay).has_value();
    if (seem_aligned && scope.delays != delay_search::always)
        return std::nullopt;
    // The frames that are paired up first must be recent ones, as the delay may be.
    const int64_t recent = std::min(seen.input.end - recent_samples - overlap,
                                    failure ? failure->start - d_longest_delay : INT64_MAX);
    return with_delay(seen.input, std::max(scope.unexplained_from, recent), with_spurs, wanted,
                      seem_aligned ? 1 : anchors_if_misaligned);
}

} // namespace gr::pmod3d
