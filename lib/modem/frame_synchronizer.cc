#include "modem/frame_synchronizer.h"

#include "frame/header_fields.h"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::pmod3d {
namespace {

constexpr int64_t preamble_samples = 2 * preamble_symbols;
/// A strong preamble's correlation sidelobes are detected too, up to this many samples from it.
constexpr double sidelobe_reach = 2 * preamble_samples;

/// Returns the number of samples needed for `symbols` symbols, counted from the first symbol's
/// centre. A burst with its guard is longer than this, so a single burst needs no further input.
int64_t samples_to_wait_for(size_t symbols, int pulse_reach) {
    const size_t pulse_tail = pulse_reach - 2;
    constexpr size_t symbols_per_slip = 4096; // a clock error of 244 ppm
    return int64_t(2 * (symbols + pulse_tail + symbols / symbols_per_slip));
}

} // namespace

frame_synchronizer::frame_synchronizer(wanted_frames wanted)
    : d_reader(wanted.pulse), d_wanted(std::move(wanted)) {
    d_place.pulse = d_wanted.pulse;
}

void frame_synchronizer::restart(int64_t sample, const corrections& in_use) {
    d_state = sync_state::searching;
    d_search_from = sample;
    d_extra_samples = skew_margin(in_use.has_sender_skew);
    d_place.clock_error = in_use.clock_error;
    d_far_frequency = 0;
    d_wide_searches_until = sample;
    d_threshold.reset();
    forget_before(INT64_MAX);
    d_last_header.reset();
    d_candidate.reset();
    d_last_bad_header.reset();
}

void frame_synchronizer::forget_before(int64_t sample) {
    d_reader.forget_before(sample);
    d_searched->forget_before(sample);
}

std::optional<frame_place> frame_synchronizer::next(const sample_window& window, bool has_ended) {
    d_window = window;
    d_ended = has_ended;
    while (d_state != sync_state::awaiting_payload)
        if (!(d_state == sync_state::searching ? search() : read_next_word()))
            return std::nullopt;
    if (!has_arrived(d_place.end))
        return std::nullopt;
    resume_search();
    return d_place;
}

/// The header's code is so strong that a word may decode even if its second half is missing and the
/// next frame has already begun. So the search resumes at the end of the preamble, not of the
/// header.
void frame_synchronizer::resume_search() {
    d_state = sync_state::searching;
    d_search_from = int64_t(d_place.lock.start) + preamble_samples;
}

bool frame_synchronizer::search() {
    if (!d_candidate)
        d_candidate = search_preamble(d_window, d_search_from, d_threshold, *d_searched);
    if (!d_candidate || !has_arrived(d_candidate->position + acquisition::samples_needed))
        return false;
    read_first_word(*d_candidate);
    d_candidate.reset();
    return true;
}

void frame_synchronizer::read_first_word(const preamble_candidate& candidate) {
    // The window is limited to the samples that are certain to have arrived, so that results do not
    // depend on how the stream is split into calls.
    const auto window = d_window.until(candidate.position + acquisition::samples_needed);
    constexpr double step = acquisition::frequency_ambiguity;
    const double steps_away = std::round((d_far_frequency - candidate.frequency) / step);
    const double likeliest = candidate.frequency + (d_far_frequency != 0 ? step * steps_away : 0);
    header_attempt attempt = d_reader.read_first_word(window, {candidate.position, likeliest});
    if (!attempt.word && may_search_widely(candidate.position))
        attempt = d_reader.read_widely(window, candidate, likeliest).value_or(attempt);
    const auto& [lock, word] = attempt;
    if (lock)
        count_header(lock->start, word.has_value());
    if (!lock || !word)
        return d_threshold.note_false_alarm(candidate.position);
    d_threshold.reset();
    d_far_frequency = std::abs(lock->frequency) > step / 2 ? lock->frequency : 0;
    d_last_header = int64_t(lock->start);
    d_words.clear();
    take_word(*word, *lock);
}

bool frame_synchronizer::may_search_widely(int64_t position) {
    constexpr int64_t samples_per_search = 16384, searches_at_once = 24;
    if (d_wide_searches_until > position + searches_at_once * samples_per_search)
        return false;
    d_wide_searches_until = std::max(d_wide_searches_until, position) + samples_per_search;
    return true;
}

bool frame_synchronizer::read_next_word() {
    const size_t symbols = opening_symbols + header_symbols * d_words.size();
    const int64_t end =
        int64_t(d_place.lock.start) + samples_to_wait_for(symbols, usual_pulse_reach);
    if (!has_arrived(end))
        return false;
    const auto [lock, word] = d_reader.read_next_word(d_window.until(end), d_place.lock, d_words);
    if (lock && word) {
        take_word(*word, *lock);
    } else {
        ++d_counts.failed;
        resume_search();
    }
    return true;
}

void frame_synchronizer::take_word(uint32_t word, const frame_lock& lock) {
    d_words.push_back(word);
    d_place.lock = lock;
    if (is_continued(d_words)) {
        d_state = sync_state::reading_header;
    } else if (const std::optional<frame_format> format = usable_format()) {
        d_state = sync_state::awaiting_payload;
        d_place.format = *format;
        const auto symbols = size_t(double(format->layout().symbols()) * (1 + d_place.clock_error));
        d_place.end = int64_t(lock.start) + samples_to_wait_for(symbols, d_place.pulse.reach()) +
                      d_extra_samples;
    } else {
        ++d_counts.unknown;
        resume_search();
    }
}

std::optional<frame_format> frame_synchronizer::usable_format() {
    constexpr size_t most_names = 16;
    std::optional<frame_format> format = format_of(d_words);
    if (format && format->payload() != d_wanted.payload) {
        ++d_counts.other_payload;
        return std::nullopt;
    }
    if (!format || format->scheme != scheme_kind::custom)
        return format;
    format->own_points =
        d_wanted.constellations.find(format->own_fingerprint, format->bits_per_symbol());
    if (format->own_points)
        return format;
    if (d_counts.lacking.size() < most_names)
        d_counts.lacking.insert(format->packing_name() + " (" + format->mode() + ")");
    return std::nullopt;
}

/// Counts failed headers. Failures close together count once. They do not count at all if a good
/// header follows closely, because they were then sidelobes of its preamble.
void frame_synchronizer::count_header(double start, bool was_read) {
    const bool follows_failure = d_last_bad_header && start - *d_last_bad_header < sidelobe_reach;
    if (was_read && follows_failure) {
        --d_counts.failed;
        d_last_bad_header.reset();
    } else if (!was_read && !follows_failure) {
        ++d_counts.failed;
        d_last_bad_header = start;
    }
}

} // namespace gr::pmod3d
