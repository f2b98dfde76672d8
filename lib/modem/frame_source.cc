#include "modem/frame_source.h"

#include "dsp/pulse.h"

#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

/// In the input's samples, with some to spare.
constexpr double longest_input_lag = 101'000;
// The others count samples at two a symbol.
/// The longest frame and the longest lag fit.
constexpr int64_t longest_memory = 3 << 18;
/// Looks come less often while they find nothing.
constexpr int64_t shortest_interval = 1 << 14, longest_interval = 1 << 18;
constexpr int64_t checkpoint_spacing = 1 << 14;
/// The end of a good frame, and then the shortest that there is.
constexpr int64_t shortest_unexplained = 2 * (128 + opening_symbols);
/// A frame's window runs about this far past its end.
constexpr int64_t frame_margin = 64;
/// For this long from the first failure, lags are tried though the branches seem in step.
constexpr int64_t lag_doubt = 1 << 19;
/// The first failures are looked into at once: a good frame puts those before it out of reach.
constexpr int most_early_looks = 4;
/// One correction may uncover the need for the next.
constexpr int most_corrections_at_once = 5;
/// How far the work may lag: enough to give short frames some slack, and no more than memory
/// allows.
constexpr int64_t least_useful_lag = 1 << 16, longest_lag = 1 << 20;
/// Symbols of silence that bring a preamble at the very end into the search.
constexpr double closing_silence = 32;

std::optional<double> checked_offset(const source_settings& settings) {
    if (!settings.offset_hz)
        return std::nullopt;
    const double limit = settings.sample_rate / 2;
    if (!(std::abs(*settings.offset_hz) <= limit))
        throw std::invalid_argument("the offset must lie within the band, which reaches " +
                                    show(limit) + " Hz either side, not at " +
                                    show(*settings.offset_hz));
    return *settings.offset_hz / settings.sample_rate;
}

} // namespace

frame_source::frame_source(const source_settings& settings, size_t frames_ahead)
    : d_settings(settings),
      d_samples_per_symbol(samples_per_symbol(settings.symbol_rate, settings.sample_rate)),
      d_frames_ahead(frames_ahead), d_finder(settings.constellations),
      d_scout(int64_t(2 * longest_input_lag / d_samples_per_symbol) + 1, settings.constellations) {
    restart();
    update_report();
}

void frame_source::restart() {
    d_stream = {};
    d_stream.look_interval = shortest_interval;
    d_band.emplace(d_samples_per_symbol, checked_offset(d_settings));
    d_corrector.reset();
    d_steps.clear();
    d_forerunner.stop();
    d_finder.restart(-frame_finder::early_start, false);
    d_checkpoints = {{0, counts()}};
    d_stream.headers_failed_at_look = counts().headers_failed;
}

sample_window frame_source::input() const {
    const int64_t kept_from =
        settled_until() - std::abs(d_stream.in_use.lag) - int64_t(spur_search::useful_samples);
    const sample_buffer& tuned = d_band->samples();
    return tuned.window().until(d_stream.horizon).since(std::max(kept_from, tuned.first()));
}

const sample_buffer& frame_source::buffer() const {
    return d_corrector ? d_corrector->output() : d_band->samples();
}

void frame_source::append(dual_view samples, size_t count) {
    d_band->append(samples, count);
    if (d_corrector)
        d_corrector->follow(d_band->samples().window());
}

void frame_source::process(dual_view samples, size_t count, frame_taker& taker) {
    if (d_stream.input_samples == 0 && count > 0)
        update_report();
    for (size_t done = 0; done < count;) {
        const size_t size =
            std::min(count - done, band::chunk - d_stream.input_samples % band::chunk);
        append(samples + done, size);
        done += size;
        d_stream.input_samples += size;
        d_steps.push_back(
            {d_band->samples().window().end, d_stream.input_samples % band::chunk == 0});
        run_ahead(taker);
        while (must_work())
            work(taker);
    }
}

bool frame_source::must_work() const {
    if (d_steps.empty())
        return false;
    const int64_t lag = d_steps.back().end - d_stream.horizon;
    const bool has_enough_ahead =
        d_forerunner.unclaimed() >= d_frames_ahead && lag > least_useful_lag;
    return !d_forerunner.is_running() || d_band->is_searching() || has_enough_ahead ||
           lag > longest_lag;
}

void frame_source::work(frame_taker& taker) {
    const step next = d_steps.front();
    d_steps.pop_front();
    d_stream.horizon = next.end;
    take_frames(taker);
    if (next.ends_piece) {
        look_around(taker, false);
        release_samples();
    }
}

void frame_source::run_ahead(frame_taker& taker) {
    while (const shared_frame frame = d_forerunner.foresee(buffer(), tuned_hz()))
        taker.expect(frame);
}

void frame_source::conclude(frame_taker& taker) {
    while (has_work_left())
        work(taker);
    look_around(taker, true);
}

void frame_source::finish(frame_taker& taker) {
    conclude(taker);
    const std::vector<cfloat> silence(size_t(closing_silence * d_samples_per_symbol));
    d_band->stop_searching();
    append({silence.data(), silence.data()}, silence.size());
    d_stream.horizon = INT64_MAX;
    take_frames(taker, true);
    restart();
}

double frame_source::tuned_hz() const {
    const double offset_hz = d_band->offset(0) * d_settings.sample_rate;
    return d_stream.in_use.swapped[0] ? -offset_hz : offset_hz;
}

shared_frame frame_source::frame_at(const frame_place& place, frame_taker& taker) {
    if (shared_frame foreseen = d_forerunner.claim(place))
        return foreseen;
    const auto found = std::make_shared<found_frame>(d_finder.cut_out(place, buffer()));
    found->tuned_hz = tuned_hz();
    if (d_frames_ahead > 0 && d_forerunner.unclaimed() == 0) {
        d_forerunner.start(d_finder, place);
        run_ahead(taker);
    }
    return found;
}

void frame_source::take_frames(frame_taker& taker, bool has_ended) {
    while (const std::optional<frame_place> place = d_finder.next(samples(), has_ended)) {
        const shared_frame found = frame_at(*place, taker);
        if (uncovers_frames_before(*found)) {
            go_back(taker);
        } else if (const std::optional<frame_verdict> verdict = taker.take(*found)) {
            note(*found, *verdict);
        } else {
            note_skipped(*place);
        }
    }
}

/// A spur near the signal's own level hides only some frames, and those that arrive show no fault.
bool frame_source::uncovers_frames_before(const found_frame& found) {
    const int64_t first = std::max(d_stream.searched_until, settled_until());
    const auto start = int64_t(found.lock.start);
    d_stream.searched_until = std::max(d_stream.searched_until, found.window.end - frame_margin);
    if (start < first + shortest_unexplained - frame_margin)
        return false;
    const auto wanted = d_scout.look_at_gap(input().since(first).until(start),
                                            samples().since(first).until(start), d_stream.in_use);
    // Cancelling a spur that has just ended would put it back on this frame.
    if (!wanted || d_scout.spoils(*wanted, d_stream.in_use, input().until(found.window.end), start))
        return false;
    d_stream.in_use = *wanted;
    return true;
}

void frame_source::note(const found_frame& found, const frame_verdict& verdict) {
    d_finder.skip_to(verdict.present_until);
    d_finder.count_frame(verdict.crc_ok);
    if (verdict.crc_ok && d_stream.is_report_stale)
        update_report();
    if (found.sender_skew != 0)
        d_report.sender_skew = found.sender_skew;
    if (!verdict.crc_ok) {
        d_stream.failure = {int64_t(found.lock.start), verdict.snr_db};
        d_stream.first_failure = d_stream.first_failure.value_or(d_stream.failure->start);
        return;
    }
    d_stream.had_packet = true;
    d_stream.has_ever_had_packet = true;
    d_stream.first_failure.reset();
    d_stream.next_lag_search = 0;
    d_band->settle();
    d_checkpoints = {{d_finder.position(), counts()}};
}

void frame_source::note_skipped(const frame_place& place) {
    d_finder.skip_to(place.last_stretch());
    d_finder.count_skipped_frame();
    // Unless frames are failing, there is nothing to look into, and no time for it.
    if (!d_stream.first_failure) {
        d_stream.had_packet = true;
        d_checkpoints = {{d_finder.position(), counts()}};
    }
}

bool frame_source::is_troubled(bool is_last_chance) const {
    if (d_stream.failure || counts().headers_failed > d_stream.headers_failed_at_look)
        return true;
    if (is_last_chance)
        return samples().end >
               settled_until() + (d_stream.has_ever_had_packet ? shortest_unexplained : 0);
    return !d_stream.had_packet && !d_finder.awaits_frame();
}

void frame_source::scout_if_due(frame_taker& taker, bool is_last_chance) {
    const bool is_due = samples().end >= d_stream.last_look + d_stream.look_interval;
    const bool is_early = !is_due && d_stream.failure && d_stream.early_looks < most_early_looks;
    d_stream.early_looks += is_early;
    if (is_due || is_early || is_last_chance) {
        const bool was_troubled = is_troubled(is_last_chance);
        for (int round = 0; round < most_corrections_at_once; ++round) {
            if (!is_troubled(is_last_chance) || !find_corrections(is_last_chance))
                break;
            go_back(taker);
        }
        int64_t& interval = d_stream.look_interval;
        if (is_due)
            interval = std::clamp(was_troubled ? 2 * interval : interval / 2, shortest_interval,
                                  longest_interval);
        d_stream.last_look = samples().end;
        d_stream.failure.reset();
        d_stream.had_packet = false;
        d_stream.headers_failed_at_look = counts().headers_failed;
    }
}

void frame_source::look_around(frame_taker& taker, bool is_last_chance) {
    // The centre has its turn first, or its own faults would let a neighbour win.
    scout_if_due(taker, is_last_chance);
    if (d_finder.has_read_header())
        d_band->note_header();
    if (d_band->search(is_last_chance)) {
        replay_new_band(taker);
        scout_if_due(taker, is_last_chance);
    }
}

/// In steps, so that the scout acts as early as it would have on a signal in the centre.
void frame_source::replay_new_band(frame_taker& taker) {
    const int64_t first = d_band->samples().first();
    d_checkpoints = {{first, d_checkpoints.front().counts}};
    d_stream = {d_stream.input_samples, {}, first, shortest_interval};
    d_stream.horizon = first;
    go_back(taker);
    while (d_stream.horizon < d_band->samples().window().end) {
        d_stream.horizon += int64_t(band::chunk);
        take_frames(taker);
        scout_if_due(taker, false);
    }
    d_stream.horizon = d_band->samples().window().end;
}

lag_search frame_source::next_lag_search(bool is_last_chance) {
    const int64_t now = samples().end;
    const bool is_due = is_last_chance || now >= d_stream.next_lag_search;
    if (d_stream.had_packet || !is_due)
        return lag_search::never;
    const int64_t troubled_for = now - d_stream.first_failure.value_or(now);
    d_stream.next_lag_search = now + troubled_for;
    const bool is_in_doubt = !d_stream.has_ever_had_packet && troubled_for < lag_doubt;
    return is_in_doubt ? lag_search::always : lag_search::if_out_of_step;
}

bool frame_source::find_corrections(bool is_last_chance) {
    const sample_window kept = input();
    const int64_t unseen_from = std::max(d_stream.last_look, settled_until());
    if (d_band->try_other_side(std::max(unseen_from - shortest_interval, kept.begin), kept.end)) {
        d_stream.in_use.spurs = {};
        return true;
    }
    const std::optional<corrections> found = d_scout.look(
        {kept, samples().since(buffer().first()), d_stream.in_use, settled_until(), unseen_from,
         d_stream.failure, d_finder.awaits_frame(), next_lag_search(is_last_chance)});
    if (found) {
        d_stream.in_use = *found;
        d_stream.next_lag_search = 0;
    }
    return found.has_value();
}

void frame_source::go_back(frame_taker& taker) {
    const checkpoint back = d_checkpoints.front();
    d_checkpoints = {back};
    d_corrector.reset();
    if (d_stream.in_use.change_samples()) {
        const sample_window kept = input();
        const int64_t first = std::max<int64_t>(back.position - shortest_interval, kept.begin);
        d_corrector.emplace(d_stream.in_use, kept, first);
        d_corrector->follow(d_band->samples().window());
    }
    d_forerunner.stop();
    d_finder.restart(back.position - frame_finder::early_start, d_stream.in_use.has_sender_skew);
    d_finder.set_counts(back.counts);
    d_stream.failure.reset();
    d_stream.headers_failed_at_look = back.counts.headers_failed;
    // What is tried once the signal has ended says nothing of the packets that came.
    d_stream.is_report_stale = true;
    if (!d_stream.has_ever_had_packet)
        update_report();
    taker.go_back(back.position - frame_finder::early_start);
    take_frames(taker);
}

void frame_source::release_samples() {
    const int64_t position = d_finder.position();
    if (position >= d_checkpoints.back().position + checkpoint_spacing)
        d_checkpoints.push_back({position, counts()});
    while (d_checkpoints.size() > 1 && settled_until() < samples().end - longest_memory)
        d_checkpoints.pop_front();

    d_finder.forget_headers_before(position - sample_buffer::lead_in);
    d_band->release_before(input().begin - sample_buffer::lead_in);
    if (d_corrector) {
        const int64_t unseen_from = std::max(d_stream.last_look, settled_until());
        const int64_t looked_at_from = unseen_from - int64_t(spur_search::useful_samples);
        d_corrector->output().release_before(
            std::min(position - sample_buffer::lead_in, looked_at_from));
    }
}

void frame_source::update_report() {
    const corrections& in_use = d_stream.in_use;
    d_stream.is_report_stale = false;
    d_report = {};
    d_report.iq_swapped = in_use.swapped;
    d_report.lag_samples = double(in_use.lag) * d_samples_per_symbol / 2;
    for (int branch = 0; branch < branches; ++branch) {
        const double offset_hz = d_band->offset(branch) * d_settings.sample_rate;
        d_report.offset_hz[branch] = offset_hz;
        for (const spur& each : in_use.spurs[branch]) {
            const double hz = offset_hz + each.frequency * 2 * d_settings.symbol_rate;
            d_report.tones.push_back(
                {branch, std::remainder(hz, d_settings.sample_rate), 10 * std::log10(each.level)});
        }
    }
}

} // namespace gr::pmod3d
