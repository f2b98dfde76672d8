#include "receive/frame_sequencer.h"

namespace gr::pmod3d {
namespace {

/// The supervisor is told of the stream's progress at each multiple of this many input samples.
constexpr int64_t chunk = 4096;
/// Limits on the backlog, which is how far the loop runs behind the input, in output samples (two
/// per symbol). The lower limit gives the workers some slack when frames are short. The upper limit
/// bounds the memory.
constexpr int64_t least_useful_backlog = 1 << 16, longest_backlog = 1 << 20;
/// The upper limit on the backlog in input samples.
constexpr int64_t longest_input_backlog = 1 << 21;
/// The smallest distance, in output samples, between checkpoints where there are no frames.
constexpr int64_t checkpoint_spacing = 1024;

} // namespace

frame_sequencer::frame_sequencer(const input_settings& settings, frame_handler& handler,
                                 diagnosis& witness, size_t frames_ahead)
    : d_handler(handler), d_diagnosis(witness), d_frames_ahead(frames_ahead),
      d_front_end(settings.symbol_rate, settings.sample_rate, settings.wanted.pulse.roll_off(),
                  settings.offset_hz.value_or(0)),
      d_synchronizer(settings.wanted),
      d_examiner(d_front_end, settings.wanted, !settings.offset_hz) {
    restart();
    update_report();
}

void frame_sequencer::restart() {
    d_front_end.restart();
    d_synchronizer.restart(-frame_synchronizer::early_start);
    d_look_ahead.stop();
    d_examiner.restart();
    d_supervisor.emplace(time_limits(d_front_end.rate()),
                         [this](const examination& asked) { return d_examiner.examine(asked); });
    d_roll_off = {};
    d_checkpoints = {{0, counts()}};
    d_appended = d_reached = 0;
    d_steps.clear();
    d_end.reset();
}

void frame_sequencer::feed(dual_view samples, size_t count) {
    if (d_appended == 0 && count > 0)
        update_report();
    for (size_t done = 0; done < count;) {
        const size_t size = std::min<size_t>(count - done, chunk - d_appended % chunk);
        d_front_end.append(samples + done, size);
        d_diagnosis.note_samples(samples + done, size);
        done += size;
        d_appended += int64_t(size);
        d_steps.push_back(d_appended);
        run_ahead();
        while (must_work())
            work();
    }
}

bool frame_sequencer::must_work() const {
    if (d_steps.empty())
        return false;
    const int64_t backlog = d_front_end.horizon(d_appended) - d_front_end.horizon(d_reached);
    const bool has_enough_ahead =
        d_look_ahead.unclaimed() >= d_frames_ahead && backlog > least_useful_backlog;
    return !d_look_ahead.is_running() || has_enough_ahead || backlog > longest_backlog ||
           d_appended - d_reached > longest_input_backlog;
}

void frame_sequencer::work() {
    d_reached = d_steps.front();
    d_steps.pop_front();
    take_frames();
    if (d_reached % chunk != 0)
        return;
    if (rewind(
            d_supervisor->on_chunk(d_front_end.horizon(d_reached), d_synchronizer.awaits_frame())))
        take_frames();
    if (!d_synchronizer.awaits_frame() &&
        d_synchronizer.position() >= d_checkpoints.back().position + checkpoint_spacing)
        add_checkpoint();
    d_synchronizer.forget_before(d_synchronizer.position() - sample_buffer::lead_in);
    d_front_end.release_before(settled_until() - time_limits::history, d_reached);
}

void frame_sequencer::finish_work() {
    while (has_work_left())
        work();
}

void frame_sequencer::examine_end() {
    while (rewind(d_supervisor->on_end(d_end.value_or(d_front_end.horizon(d_reached)))))
        take_frames();
}

void frame_sequencer::conclude() {
    finish_work();
    examine_end();
    d_supervisor->settle(d_checkpoints.back().position);
    d_checkpoints.erase(d_checkpoints.begin(), d_checkpoints.end() - 1);
}

void frame_sequencer::finish() {
    finish_work();
    d_end = d_front_end.length(d_appended);
    const std::vector<cfloat> silence(d_front_end.flushing_samples());
    d_front_end.append({silence.data(), silence.data()}, silence.size());
    d_reached = d_appended += int64_t(silence.size());
    take_frames();
    examine_end();
    restart();
}

shared_frame frame_sequencer::cut(const frame_place& place) const {
    found_frame found = cut_out(place, d_front_end.output(), d_front_end.in_use());
    found.tuned_hz = d_front_end.tuned_hz();
    return std::make_shared<found_frame>(std::move(found));
}

void frame_sequencer::run_ahead() {
    const auto cutter = [this](const frame_place& place) { return cut(place); };
    while (const shared_frame frame = d_look_ahead.next(d_front_end.output().window(), cutter))
        d_handler.expect(frame);
}

shared_frame frame_sequencer::frame_at(const frame_place& place) {
    if (shared_frame expected = d_look_ahead.claim(place))
        return expected;
    if (d_frames_ahead > 0 && d_look_ahead.unclaimed() == 0) {
        d_look_ahead.start(d_synchronizer, place);
        run_ahead();
    }
    return cut(place);
}

void frame_sequencer::take_frames() {
    const auto samples = [this] {
        return d_front_end.output().window().until(d_front_end.horizon(d_reached));
    };
    while (const std::optional<frame_place> place =
               d_synchronizer.next(samples(), d_end.has_value()))
        take_frame(*place);
}

void frame_sequencer::take_frame(const frame_place& place) {
    const shared_frame found = frame_at(place);
    const std::optional<frame_verdict> verdict = d_handler.decode(*found);
    if (!verdict) {
        d_synchronizer.skip_to(place.last_block());
        d_supervisor->on_skipped(place, d_synchronizer.position());
        ++d_payloads.skipped;
        return add_checkpoint();
    }
    d_synchronizer.skip_to(verdict->present_until);
    seen_frame frame{place, *verdict};
    frame.place.end = std::min(place.end, d_end.value_or(INT64_MAX));
    const std::optional<rewind_request> request =
        d_supervisor->on_frame(frame, d_synchronizer.position());
    if (!request || request->settled > frame.start())
        count(*found, frame);
    rewind(request);
}

void frame_sequencer::count(const found_frame& found, const seen_frame& frame) {
    const frame_verdict& verdict = frame.verdict;
    ++(verdict.has_failed() ? d_payloads.failed : d_payloads.passed);
    d_payloads.patterns += found.format.pattern ? 1 : 0;
    add_checkpoint();
    // A drifting carrier would blur the spectrum from which the roll-off is measured.
    if (!verdict.is_degraded && !verdict.is_one_sided())
        d_roll_off.note(found);
    if (d_is_report_stale && !verdict.has_failed())
        update_report();
    if (found.sender_skew != 0)
        d_report.sender_skew = found.sender_skew;
    d_report.sender_roll_off = d_roll_off.other_roll_off();
    d_diagnosis.note_frame(found, verdict, d_front_end.in_use().lag);
    d_handler.accept(frame, d_supervisor->settled() > frame.start());
}

/// This only resets the state. The next take_frames() finds the withdrawn frames again.
bool frame_sequencer::rewind(const std::optional<rewind_request>& request) {
    if (!request)
        return false;
    while (d_checkpoints.size() > 1 && d_checkpoints.front().position < request->settled)
        d_checkpoints.pop_front();
    d_checkpoints.resize(1);
    d_handler.withdraw_from(settled_until());
    d_look_ahead.stop();

    const checkpoint& back = d_checkpoints.front();
    const int64_t first = std::max(back.position, request->resume_from);
    d_front_end.correct(request->wanted, request->settled - time_limits::history / 2,
                        request->until);
    d_synchronizer.restart(first - frame_synchronizer::early_start, request->wanted);
    d_synchronizer.set_counts(back.counts.headers);
    d_payloads = back.counts.payloads;
    // Corrections that are tried after the signal has ended say nothing about the frames that were
    // received. So once a frame has passed, the report waits for the next one that passes.
    d_is_report_stale = true;
    if (!d_supervisor->has_heard_link())
        update_report();
    return true;
}

void frame_sequencer::add_checkpoint() {
    d_checkpoints.push_back({d_synchronizer.position(), counts()});
    while (d_checkpoints.size() > 1 && d_checkpoints.front().position < d_supervisor->settled())
        d_checkpoints.pop_front();
}

void frame_sequencer::update_report() {
    d_is_report_stale = false;
    d_report = d_front_end.report();
    d_report.sender_roll_off = d_roll_off.other_roll_off();
}

} // namespace gr::pmod3d
