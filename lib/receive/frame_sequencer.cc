#include "receive/frame_sequencer.h"

#include "dsp/pulse.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// How far the work may run behind the input, in samples at two a symbol: enough to give short
/// frames some slack, and no more than memory allows.
constexpr int64_t least_useful_backlog = 1 << 16, longest_backlog = 1 << 20;
/// The input is kept too, at its own rate.
constexpr size_t longest_input_backlog = 1 << 21;
/// Pulses are looked for in this many samples, and in all of a frame that has failed.
constexpr int64_t pulse_samples = 1 << 14;
/// Symbols of silence that bring a preamble at the very end into the search.
constexpr double closing_silence = 32;
/// At a stream's end, these are tried without corrections too.
constexpr int64_t last_samples = 1 << 15;
constexpr auto spur_samples = int64_t(spur_search::useful_samples);
/// Corrections begin this far before the place that is gone back to, so that they have settled.
constexpr int64_t run_up = recovery_policy::shortest_interval;

double samples_per_symbol_of(const input_settings& settings) {
    return samples_per_symbol(settings.symbol_rate, settings.sample_rate);
}

/// Between the channels, in samples at two a symbol.
int64_t longest_delay(const input_settings& settings) {
    constexpr double input_samples = 101'000; // with some to spare
    return int64_t(2 * input_samples / samples_per_symbol_of(settings)) + 1;
}

front_end front_end_for(const input_settings& settings) {
    return {settings.symbol_rate, settings.sample_rate, settings.offset_hz};
}

} // namespace

frame_sequencer::frame_sequencer(const input_settings& settings, frame_handler& handler,
                                 size_t frames_ahead)
    : d_settings(settings), d_handler(handler), d_frames_ahead(frames_ahead),
      d_front_end(front_end_for(settings)), d_synchronizer(settings.wanted),
      d_estimator(longest_delay(settings), settings.wanted) {
    restart();
    update_report();
}

void frame_sequencer::restart() {
    d_front_end = front_end_for(d_settings);
    d_input_samples = 0;
    d_has_ended = false;
    d_horizon = 0;
    d_steps.clear();
    d_look_ahead.stop();
    d_synchronizer.restart(-frame_synchronizer::early_start);
    d_policy = recovery_policy({0, counts()});
    d_probation = {};
    d_roll_off = {};
}

receiver_status frame_sequencer::status(bool is_last_chance) const {
    return {samples().end, d_synchronizer.counts().failed, d_synchronizer.awaits_frame(),
            is_last_chance};
}

sample_window frame_sequencer::input_for(const corrections& wanted) const {
    const int64_t kept_from = settled_until() - std::abs(wanted.lag) - spur_samples;
    const sample_buffer& tuned = d_front_end.tuned();
    return tuned.window().until(d_horizon).since(std::max(kept_from, tuned.first()));
}

impaired_samples frame_sequencer::impaired() const {
    const corrections& in_use = d_front_end.in_use();
    return {input_for(in_use), samples().since(d_front_end.output().first()), in_use};
}

void frame_sequencer::feed(dual_view samples, size_t count) {
    if (d_input_samples == 0 && count > 0)
        update_report();
    for (size_t done = 0; done < count;) {
        const size_t size = std::min(count - done, band::chunk - d_input_samples % band::chunk);
        d_front_end.append(samples + done, size);
        done += size;
        d_input_samples += size;
        d_steps.push_back({int64_t(d_input_samples), d_input_samples % band::chunk == 0});
        run_ahead();
        while (must_work())
            work();
    }
}

bool frame_sequencer::must_work() const {
    if (d_steps.empty())
        return false;
    const int64_t backlog = d_front_end.tuned().window().end - d_horizon;
    const bool has_enough_ahead =
        d_look_ahead.unclaimed() >= d_frames_ahead && backlog > least_useful_backlog;
    return !d_look_ahead.is_running() || has_enough_ahead || backlog > longest_backlog ||
           d_steps.size() * band::chunk > longest_input_backlog;
}

void frame_sequencer::work() {
    const step next = d_steps.front();
    d_steps.pop_front();
    d_front_end.tuning().advance_to(next.input_end);
    d_horizon = d_front_end.tuning().horizon();
    take_frames();
    if (next.ends_chunk) {
        recover(false);
        release_samples();
    }
}

void frame_sequencer::conclude() {
    while (has_work_left())
        work();
    recover(true);
}

void frame_sequencer::finish() {
    while (has_work_left())
        work();
    d_has_ended = true;
    flush_blanker();
    take_frames();
    recover(true);
    append_silence(size_t(closing_silence * samples_per_symbol_of(d_settings)));
    d_horizon = INT64_MAX;
    take_frames(true);
    undo_what_hides_a_frame();
    restart();
}

/// One broken frame can show a fault that the next does not have. Within a stream, a later estimate
/// finds that out.
void frame_sequencer::undo_what_hides_a_frame() {
    band& tuning = d_front_end.tuning();
    const bool may_go_home = !d_policy.has_ever_passed() && !tuning.is_at_home();
    if (!(may_go_home || d_front_end.in_use().is_more_than_blanking()) ||
        !d_policy.is_troubled(status(true)))
        return;
    corrections plain;
    plain.pulse_share = d_front_end.in_use().pulse_share;
    const int64_t first = std::max(settled_until(), samples().end - last_samples);
    const auto has_good_frame = [&](const sample_buffer& tuned) {
        return d_estimator.trials().has_good_frame(tuned, std::max(first, tuned.first()), plain);
    };
    if (may_go_home && has_good_frame(tuning.tuned_to_home(first - run_up).output())) {
        tuning.go_home();
        d_policy.begin_anew(d_front_end.tuned().first());
    } else if (!has_good_frame(d_front_end.tuned())) {
        return;
    }
    rewind(plain);
    take_frames(true);
}

void frame_sequencer::append_silence(size_t count) {
    const std::vector<cfloat> silence(count);
    d_front_end.append({silence.data(), silence.data()}, count);
    d_input_samples += count;
}

/// The last estimates must see the samples that it holds back, which may be most of a short frame.
void frame_sequencer::flush_blanker() {
    band& tuning = d_front_end.tuning();
    append_silence(size_t(tuning.latency()));
    tuning.advance_to(int64_t(d_input_samples));
    d_horizon = tuning.horizon();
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

void frame_sequencer::take_frames(bool has_ended) {
    while (const std::optional<frame_place> place = d_synchronizer.next(samples(), has_ended))
        if (const std::optional<corrections> wanted = take_frame(*place))
            rewind(*wanted);
}

/// Returns the corrections to go back with, if the frame has shown the need for them.
std::optional<corrections> frame_sequencer::take_frame(const frame_place& place) {
    const shared_frame found = frame_at(place);
    if (d_front_end.tuning().must_wait(int64_t(place.lock.start), place.end))
        return std::nullopt;
    if (std::optional<corrections> wanted = examine_gap_before(*found))
        return wanted;
    const std::optional<frame_verdict> verdict = d_handler.take(*found);
    if (!verdict) {
        d_synchronizer.skip_to(place.last_block());
        ++d_payloads.skipped;
        d_policy.note_skipped(here());
        d_front_end.tuning().note_skipped(place.end);
        return std::nullopt;
    }
    if (verdict->status == frame_status::unverified)
        if (std::optional<corrections> wanted = check(*found, verdict->snr_db))
            return wanted;
    if (verdict->status == frame_status::failed)
        if (std::optional<corrections> former = second_try(*found))
            return former;
    return note(*found, *verdict);
}

std::optional<corrections> frame_sequencer::second_try(const found_frame& found) {
    const auto start = int64_t(found.lock.start);
    std::optional<corrections> former = d_probation.second_try(start, d_front_end.in_use());
    if (!former)
        return std::nullopt;
    const sample_window input = input_for(*former).until(found.window.end);
    const bool passes = d_estimator.trials().try_out(*former, input, start, true).has_passed;
    return passes ? former : std::nullopt;
}

/// Pulses, or a spur near the signal's own level, hide only some frames, and those that arrive show
/// no fault.
std::optional<corrections> frame_sequencer::examine_gap_before(const found_frame& found) {
    const auto start = int64_t(found.lock.start);
    const std::optional<int64_t> gap_start = d_policy.unexplained_gap(start);
    d_policy.note_found(found.window.end);
    if (!gap_start)
        return std::nullopt;
    corrections wanted = d_front_end.in_use();
    // A framer's symbols may be pulses themselves, which only a frame that is found can show.
    if (!wanted.has_blanks() && d_settings.wanted.payload == payload_kind::packet) {
        wanted.pulse_share =
            d_front_end.tuning().pulses_in(std::max(*gap_start, start - pulse_samples), start);
        if (wanted.has_blanks())
            return wanted;
    }
    return d_estimator.estimate_in_gap(impaired().until(found.window.end), *gap_start, start);
}

std::optional<corrections> frame_sequencer::check(const found_frame& found, double snr_db) {
    const suspect_frame frame{int64_t(found.lock.start), snr_db, true,
                              found.format.layout().symbols()};
    if (!d_policy.is_check_due(frame)) {
        d_policy.note_unchecked(frame);
        return std::nullopt;
    }
    const estimate_scope scope = with_pulses(d_policy.scope_of_check(frame), found.window.end);
    std::optional<corrections> wanted =
        d_estimator.estimate(impaired().until(found.window.end), scope);
    d_policy.note_check(frame, wanted.has_value());
    return wanted;
}

/// Returns the corrections to go on with, if the frame has moved the tuning.
std::optional<corrections> frame_sequencer::note(const found_frame& found,
                                                 const frame_verdict& verdict) {
    d_synchronizer.skip_to(verdict.present_until);
    if (found.sender_skew != 0)
        d_report.sender_skew = found.sender_skew;
    // A carrier that moves would blur the spectrum.
    if (!verdict.is_strained)
        d_roll_off.note(found);
    d_report.sender_roll_off = d_roll_off.other_roll_off();
    const auto start = int64_t(found.lock.start);
    band& tuning = d_front_end.tuning();
    const bool is_echo =
        verdict.status != frame_status::failed && tuning.is_echo(start, found.window.end);
    // A packet is good wherever it was heard, but symbols are better taken from the link itself.
    if (verdict.status == frame_status::failed ||
        (verdict.status == frame_status::unverified && is_echo)) {
        ++d_payloads.failed;
        d_policy.note_failed({start, verdict.snr_db, false, found.format.layout().symbols()});
        return std::nullopt;
    }
    std::optional<corrections> relief =
        verdict.is_strained && !is_echo ? check_survivor(found) : std::nullopt;
    ++d_payloads.passed;
    d_policy.note_passed(here());
    d_probation.note_passed();
    if (d_is_report_stale)
        update_report();
    if (is_echo)
        return std::nullopt;
    tuning.settle(d_synchronizer.position());
    if (relief)
        return relief;
    return d_front_end.follow_carrier(found.lock.frequency, d_synchronizer.position());
}

/// A robust frame may pass on one branch alone, or with little of its SNR.
std::optional<corrections> frame_sequencer::check_survivor(const found_frame& found) {
    const suspect_frame frame{int64_t(found.lock.start), 0, true, found.format.layout().symbols()};
    if (!d_policy.is_check_due(frame))
        return std::nullopt;
    std::optional<corrections> wanted =
        d_estimator.estimate_in_survivor(impaired().until(found.window.end), frame);
    d_policy.note_check(frame, wanted.has_value());
    return wanted;
}

estimate_scope frame_sequencer::with_pulses(estimate_scope scope, int64_t now) const {
    if (d_front_end.in_use().has_blanks())
        return scope;
    const int64_t first = scope.failure ? scope.failure->start : now;
    scope.pulse_share = d_front_end.tuning().pulses_in(std::min(first, now - pulse_samples), now);
    return scope;
}

void frame_sequencer::recover(bool is_last_chance) {
    // The centre has its turn first, or its own faults would let a neighbour win.
    estimate_if_due(is_last_chance);
    band& tuning = d_front_end.tuning();
    const bool is_receiving = d_synchronizer.awaits_frame() && !d_policy.are_frames_failing();
    if (tuning.search({d_synchronizer.last_header(), is_receiving, is_last_chance})) {
        replay_new_band();
        estimate_if_due(is_last_chance);
    }
}

void frame_sequencer::estimate_if_due(bool is_last_chance) {
    if (!d_policy.is_estimate_due(status(is_last_chance)))
        return;
    d_policy.note_estimate_begun(status(is_last_chance));
    for (int round = 0; round < recovery_policy::most_corrections_at_once; ++round) {
        const std::optional<corrections> wanted = estimate(status(is_last_chance));
        if (!wanted)
            break;
        rewind(*wanted);
        take_frames();
    }
    d_policy.note_estimate_ended(status(is_last_chance));
}

std::optional<corrections> frame_sequencer::estimate(const receiver_status& now) {
    if (!d_policy.is_troubled(now))
        return std::nullopt;
    impaired_samples seen = impaired();
    const sample_window latest = seen.input.since(d_policy.estimated_until() - run_up);
    if (d_front_end.tuning().try_other_side(latest.begin, latest.end)) {
        seen.in_use.spurs = {};
        return seen.in_use;
    }
    std::optional<corrections> wanted =
        d_estimator.estimate(seen, with_pulses(d_policy.scope(now), now.now));
    d_policy.note_estimate(now, wanted.has_value());
    return wanted;
}

/// In chunks, so that estimates come as early as they would have on a signal in the centre.
void frame_sequencer::replay_new_band() {
    // What a link has shown of the radio still holds where it has gone. Spurs lie elsewhere there.
    corrections kept = d_policy.has_ever_passed() ? d_front_end.in_use() : corrections();
    kept.spurs = {};
    kept.pulse_share = d_front_end.in_use().pulse_share;
    d_policy.begin_anew(d_front_end.tuned().first());
    const band& tuning = d_front_end.tuning();
    d_horizon = std::min(settled_until(), tuning.horizon());
    rewind(kept);
    while (d_horizon < tuning.horizon()) {
        d_horizon = std::min(d_horizon + int64_t(band::chunk), tuning.horizon());
        take_frames();
        estimate_if_due(false);
    }
}

/// Goes back to the last place that is settled. take_frames() then finds the frames again.
void frame_sequencer::rewind(const corrections& wanted) {
    if (wanted.has_blanks() && !d_front_end.in_use().has_blanks()) {
        band& tuning = d_front_end.tuning();
        tuning.begin_blanking();
        d_horizon = std::min(d_horizon, tuning.horizon());
        if (d_has_ended)
            flush_blanker();
        d_policy.begin_anew(d_front_end.tuned().first());
    }
    d_probation.note_change(d_front_end.in_use(), wanted,
                            d_synchronizer.position() - frame_synchronizer::early_start);
    const checkpoint back = d_policy.rewind();
    const int64_t search_from = back.position - frame_synchronizer::early_start;
    d_front_end.correct(wanted, input_for(wanted), back.position - run_up);
    d_look_ahead.stop();
    d_synchronizer.restart(search_from, wanted);
    d_synchronizer.set_counts(back.counts.headers);
    d_payloads = back.counts.payloads;
    // What is tried once the signal has ended says nothing of the frames that came.
    d_is_report_stale = true;
    if (!d_policy.has_ever_passed())
        update_report();
    d_handler.withdraw_from(search_from);
}

void frame_sequencer::release_samples() {
    d_policy.note_progress(here(), samples().end);
    const int64_t search_from = d_synchronizer.position() - sample_buffer::lead_in;
    d_synchronizer.forget_before(search_from);
    d_front_end.release_before(input_for(d_front_end.in_use()).begin - sample_buffer::lead_in,
                               std::min(search_from, d_policy.estimated_until() - spur_samples));
}

void frame_sequencer::update_report() {
    d_is_report_stale = false;
    d_report = d_front_end.report();
    d_report.sender_roll_off = d_roll_off.other_roll_off();
}

} // namespace gr::pmod3d
