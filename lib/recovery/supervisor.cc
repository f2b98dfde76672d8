#include "recovery/supervisor.h"

namespace gr::pmod3d {
namespace {

/// A frame's information_db is measured to about 0.3 dB, so a fall of this size is significant.
constexpr double significant_fall_db = 1.5;
/// A frame's range of samples extends about this many samples past its last symbol.
constexpr int64_t frame_margin = 64;
/// Some impairments show only over several frames, so the frame that follows this many is also
/// examined.
constexpr int64_t second_look = 3;

} // namespace

supervisor::supervisor(const time_limits& limits, examiner examine)
    : d_limits(limits), d_examine(std::move(examine)), d_schedule(limits) {}

bool supervisor::is_in_doubt(const seen_frame& frame) const {
    const int64_t since = d_one_sided_since.value_or(frame.start());
    return frame.verdict.is_one_sided() && frame.start() < since + d_limits.one_sided_doubt();
}

std::optional<cause> supervisor::cause_to_examine(const seen_frame& frame) const {
    const frame_verdict& verdict = frame.verdict;
    // A frame that passes settles all earlier frames, so this is the last chance to recover a
    // failed one.
    const bool follows_failure = d_asked.suspect && d_asked.suspect->verdict.has_failed();
    if (verdict.has_failed() || follows_failure || d_state == link_state::searching)
        return cause::loss;
    const bool follows_gap = frame.start() > d_last_frame_end + time_limits::shortest_gap;
    const bool has_fallen = verdict.information_db < d_usual_information_db - significant_fall_db;
    if (follows_gap || has_fallen || verdict.is_degraded || frame.place.is_far_off() ||
        is_in_doubt(frame) || d_frames == second_look)
        return cause::doubt;
    return verdict.status == frame_status::unverified ? std::optional(cause::routine)
                                                      : std::nullopt;
}

std::optional<rewind_request> supervisor::on_frame(const seen_frame& frame, int64_t behind) {
    const std::optional<cause> why = cause_to_examine(frame);
    ++d_frames;
    d_asked.suspect = frame;
    d_asked.unsettled.push_back(frame.start());
    d_asked.last_frame = frame.start();
    d_usual_information_db = std::max(d_usual_information_db, frame.verdict.information_db);
    std::optional<rewind_request> request = why ? examine(frame.place.end, *why) : std::nullopt;
    if (request && request->settled <= frame.start())
        return request;
    // The frame is kept, either because no new corrections were found or because the rewind does
    // not go back as far as this frame.
    note(frame, behind);
    if (request)
        request->settled = request->resume_from = std::max(request->settled, settled());
    return request;
}

void supervisor::note(const seen_frame& frame, int64_t behind) {
    d_last_frame_end = frame.verdict.has_failed() ? behind : frame.place.end - frame_margin;
    if (!frame.verdict.has_failed())
        d_asked.heard_until = frame.verdict.present_until;
    const bool is_good = !frame.verdict.has_failed() && !is_in_doubt(frame);
    if (frame.verdict.is_one_sided())
        d_one_sided_since = d_one_sided_since.value_or(frame.start());
    else if (is_good)
        d_one_sided_since.reset();
    d_state = is_good ? link_state::locked : link_state::degraded;
    d_unsettled = frame;
    if (!is_good)
        return;
    d_aligned_by = frame.verdict.is_one_sided() ? std::nullopt : std::optional(d_in_use);
    settle(behind);
    d_schedule.note_good_frame(behind);
}

void supervisor::on_skipped(const frame_place& place, int64_t behind) {
    d_last_frame_end = place.end;
    d_asked.last_frame = int64_t(place.lock.start);
    d_asked.heard_until = place.end;
    // Unless frames are failing, there is nothing to examine, and a receiver that skips has no time
    // for it.
    if (d_state != link_state::degraded) {
        d_state = link_state::locked;
        settle(behind);
    }
}

void supervisor::settle(int64_t position) {
    d_asked.unexplained_from = std::max(settled(), position);
    d_asked.unseen_from = std::max(d_asked.unseen_from, position);
    while (!d_asked.unsettled.empty() && d_asked.unsettled.front() < position)
        d_asked.unsettled.pop_front();
    for (std::optional<seen_frame>* frame : {&d_asked.suspect, &d_unsettled})
        if (*frame && (*frame)->start() < position)
            frame->reset();
}

std::optional<rewind_request> supervisor::on_chunk(int64_t now, bool awaits_frame) {
    settle(now - time_limits::longest_memory);
    const bool is_silent = !awaits_frame && now > d_last_frame_end + d_limits.shortest_interval;
    if (is_silent && (d_state == link_state::locked || d_state == link_state::degraded)) {
        d_state = link_state::lost;
        if (std::optional<rewind_request> request = examine(now, cause::doubt))
            return request;
    }
    // While a frame is arriving, it is better to wait for all of it than to examine its first part.
    const bool is_troubled =
        awaits_frame ? d_asked.suspect.has_value() : d_state != link_state::locked;
    return is_troubled ? examine(now, cause::timer) : std::nullopt;
}

std::optional<rewind_request> supervisor::on_end(int64_t now) {
    const bool has_room_for_frame = now > settled() + time_limits::shortest_gap;
    if (d_state == link_state::locked && !has_room_for_frame)
        return std::nullopt;
    d_asked.suspect = d_unsettled;
    return examine(now, cause::end);
}

std::optional<rewind_request> supervisor::examine(int64_t now, cause why) {
    if (!d_schedule.is_due(now, why))
        return std::nullopt;
    d_asked.until = now;
    d_asked.is_last = why == cause::end;
    d_asked.is_thorough = d_asked.is_last || d_schedule.is_thorough(now);
    const std::optional<finding> found = d_examine(d_asked);
    d_schedule.note_examination(now, why, found.has_value(), found && found->has_gained);
    // One frame may be too short to reveal why the SNR fell. The reference level moves only
    // halfway, so that a deep fall causes another examination.
    if (d_asked.suspect)
        d_usual_information_db =
            (d_usual_information_db + d_asked.suspect->verdict.information_db) / 2;
    d_asked.suspect.reset();
    d_asked.unseen_from = now;
    return found ? std::optional(go_back(*found, now)) : std::nullopt;
}

rewind_request supervisor::go_back(const finding& found, int64_t now) {
    if (found.onset)
        d_aligned_by = d_in_use;
    d_in_use = found.wanted;
    int64_t added_delay = 0;
    for (int branch = 0; branch < branches && d_aligned_by; ++branch)
        added_delay = std::max(added_delay, d_in_use.delay(branch) - d_aligned_by->delay(branch));
    settle(std::max(found.earliest, found.onset.value_or(0)));
    d_asked.unseen_from = settled();
    d_asked.unsettled.clear();
    d_asked.last_frame.reset();
    if (d_asked.heard_until > settled())
        d_asked.heard_until = settled();
    d_unsettled.reset();
    d_last_frame_end = settled() + added_delay;
    d_usual_information_db = 0;
    d_frames = 0;
    d_state = has_heard_link() ? link_state::degraded : link_state::searching;
    return {found.wanted, settled(), settled() + added_delay, now};
}

} // namespace gr::pmod3d
