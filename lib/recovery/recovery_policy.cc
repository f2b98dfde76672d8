#include "recovery/recovery_policy.h"

#include "frame/header.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

constexpr int64_t checkpoint_spacing = 1 << 14;
/// The end of a good frame, and then the shortest that there is.
constexpr int64_t shortest_unexplained = 2 * (128 + opening_symbols);
/// A frame's window runs about this far past its end.
constexpr int64_t frame_margin = 64;
/// For this long from the first failure, delays are tried though the branches seem aligned, and
/// then again this often.
constexpr int64_t delay_doubt = 1 << 19, doubt_interval = 1 << 22;
/// The first failures do not wait their turn: a good frame puts those before it out of reach.
constexpr int most_early_estimates = 4;

/// A frame's SNR is measured to about 0.25 dB, so this is no chance.
constexpr double telling_fall_db = 1.5;
constexpr int64_t longest_routine_interval = 1 << 22;
/// So that a fading channel spends little on checks.
constexpr int64_t samples_a_check = 1 << 17, most_checks_at_once = 8;

} // namespace

recovery_policy::recovery_policy(const checkpoint& start)
    : d_checkpoints{start}, d_last_estimate(start.position),
      d_headers_failed_before(start.counts.headers.failed) {}

void recovery_policy::note_passed(const checkpoint& behind) {
    d_has_passed = true;
    d_has_ever_passed = true;
    d_first_failure.reset();
    d_next_delay_search = 0;
    d_checkpoints = {behind};
}

void recovery_policy::note_failed(const suspect_frame& frame) {
    d_failure = frame;
    d_first_failure = d_first_failure.value_or(frame.start);
}

void recovery_policy::note_skipped(const checkpoint& behind) {
    // Unless frames are failing, there is nothing to look into, and no time for it.
    if (!d_first_failure) {
        d_has_passed = true;
        d_checkpoints = {behind};
    }
}

void recovery_policy::note_progress(const checkpoint& here, int64_t now) {
    if (here.position >= d_checkpoints.back().position + checkpoint_spacing)
        d_checkpoints.push_back(here);
    while (d_checkpoints.size() > 1 && settled_until() < now - longest_memory)
        d_checkpoints.pop_front();
}

bool recovery_policy::is_estimate_due(const receiver_status& status) const {
    const bool is_early = d_failure && d_early_estimates < most_early_estimates;
    return is_interval_over(status.now) || is_early || status.is_last_chance;
}

bool recovery_policy::is_troubled(const receiver_status& status) const {
    if (d_failure || status.headers_failed > d_headers_failed_before)
        return true;
    if (status.is_last_chance)
        return status.now > settled_until() + (d_has_ever_passed ? shortest_unexplained : 0);
    return !d_has_passed && !status.awaits_frame;
}

int64_t recovery_policy::estimated_until() const {
    return std::max(d_last_estimate, settled_until());
}

delay_search recovery_policy::delay_search_at(const receiver_status& status) const {
    const bool is_due = status.is_last_chance || status.now >= d_next_delay_search;
    if (d_has_passed || !is_due)
        return delay_search::never;
    const int64_t troubled_for = status.now - d_first_failure.value_or(status.now);
    const bool is_in_doubt = !d_has_ever_passed && troubled_for < delay_doubt;
    const bool is_doubt_due =
        std::min(troubled_for, status.now - d_last_thorough_search) > doubt_interval;
    return is_in_doubt || is_doubt_due ? delay_search::always : delay_search::if_misaligned;
}

estimate_scope recovery_policy::scope(const receiver_status& status) const {
    return {settled_until(), estimated_until(), d_failure, status.awaits_frame,
            delay_search_at(status)};
}

void recovery_policy::note_estimate_begun(const receiver_status& status) {
    if (is_interval_over(status.now)) {
        const int64_t wanted = is_troubled(status) ? 2 * d_interval : d_interval / 2;
        d_interval = std::clamp(wanted, shortest_interval, longest_interval);
    } else if (d_failure && d_early_estimates < most_early_estimates) {
        ++d_early_estimates;
    }
}

void recovery_policy::note_estimate(const receiver_status& status, bool found_correction) {
    if (found_correction) {
        d_next_delay_search = 0;
        return;
    }
    const delay_search made = delay_search_at(status);
    if (made == delay_search::always)
        d_last_thorough_search = status.now;
    const int64_t troubled_for = status.now - d_first_failure.value_or(status.now);
    if (made != delay_search::never)
        d_next_delay_search = status.now + std::min(troubled_for, longest_interval);
}

void recovery_policy::note_estimate_ended(const receiver_status& status) {
    d_last_estimate = status.now;
    d_failure.reset();
    d_has_passed = false;
    d_headers_failed_before = status.headers_failed;
}

bool recovery_policy::has_snr_fallen(const suspect_frame& frame) const {
    return d_usual_snr_db && frame.snr_db < *d_usual_snr_db - telling_fall_db;
}

bool recovery_policy::is_check_due(const suspect_frame& frame) const {
    if (d_checks_spent_until >= frame.start + most_checks_at_once * samples_a_check)
        return false;
    return !d_usual_snr_db || has_snr_fallen(frame) || frame.start >= d_next_routine_check;
}

estimate_scope recovery_policy::scope_of_check(const suspect_frame& frame) const {
    // What has just begun would be watered down by the samples before it.
    const int64_t unexplained_from = has_snr_fallen(frame) ? frame.start : 0;
    return {unexplained_from, frame.start, frame, false, delay_search::never};
}

void recovery_policy::note_check(const suspect_frame& frame, bool found_correction) {
    // One frame may be too short to show the cause of a fall, so the next checks come soon.
    if (has_snr_fallen(frame))
        d_routine_interval = shortest_interval;
    d_next_routine_check = frame.start + d_routine_interval;
    d_routine_interval = std::min(2 * d_routine_interval, longest_routine_interval);
    d_checks_spent_until = std::max(d_checks_spent_until, frame.start) + samples_a_check;
    d_usual_snr_db = found_correction ? std::nullopt : std::optional(frame.snr_db);
}

void recovery_policy::note_unchecked(const suspect_frame& frame) {
    if (d_usual_snr_db)
        d_usual_snr_db = std::max(*d_usual_snr_db, frame.snr_db);
}

std::optional<int64_t> recovery_policy::unexplained_gap(int64_t frame_start) const {
    const int64_t first = std::max(d_gaps_until, settled_until());
    if (frame_start < first + shortest_unexplained - frame_margin)
        return std::nullopt;
    return first;
}

void recovery_policy::note_found(int64_t frame_end) {
    d_gaps_until = std::max(d_gaps_until, frame_end - frame_margin);
}

void recovery_policy::begin_anew(int64_t first) {
    while (d_checkpoints.size() > 1 && d_checkpoints[1].position <= first)
        d_checkpoints.pop_front();
    const bool has_ever_passed = d_has_ever_passed;
    *this = recovery_policy({std::max(first, settled_until()), d_checkpoints.front().counts});
    d_has_ever_passed = has_ever_passed;
}

checkpoint recovery_policy::rewind() {
    d_checkpoints.resize(1);
    d_failure.reset();
    d_headers_failed_before = d_checkpoints.front().counts.headers.failed;
    return d_checkpoints.front();
}

} // namespace gr::pmod3d
