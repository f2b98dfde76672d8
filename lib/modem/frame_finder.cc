#include "modem/frame_finder.h"

#include "frame/header_fields.h"
#include "sync/sender_skew.h"

#include <stdexcept>
#include <utility>

namespace gr::pmod3d {
namespace {

constexpr int64_t preamble_samples = 2 * preamble_symbols;
/// A strong preamble's sidelobes are found too, up to this many samples from it.
constexpr double sidelobe_reach = 2 * preamble_samples;

/// From the first symbol's centre. A burst's own guard is longer, so a lone one is whole.
int64_t samples_to_wait_for(size_t symbols) {
    constexpr size_t pulse_tail = 4;
    constexpr size_t symbols_a_slip = 4096; // a clock error of 244 ppm
    return int64_t(2 * (symbols + pulse_tail + symbols / symbols_a_slip));
}

} // namespace

int64_t frame_place::last_stretch() const {
    return int64_t(lock.start) + 2 * int64_t(format.layout().symbols() - stretch_symbols);
}

frame_finder::frame_finder(std::vector<constellation::sptr> constellations)
    : d_constellations(std::move(constellations)) {
    if (std::count(d_constellations.begin(), d_constellations.end(), nullptr) > 0)
        throw std::invalid_argument("one of the constellations is missing");
}

void frame_finder::restart(int64_t sample, bool removes_sender_skew) {
    d_search_from = sample;
    d_removes_sender_skew = removes_sender_skew;
    d_far_frequency = 0;
    d_wide_searches_until = sample;
    d_threshold.reset();
    d_reader.forget_before(INT64_MAX);
    d_has_read_header = false;
    d_candidate.reset();
    d_partial.reset();
    d_awaited.reset();
    d_last_bad_header.reset();
}

std::optional<frame_place> frame_finder::next(const sample_window& window, bool has_ended) {
    d_window = window;
    d_ended = has_ended;
    while (!d_awaited)
        if (!advance())
            return std::nullopt;
    if (!has_arrived(d_awaited->end))
        return std::nullopt;
    // The header's code is so strong that it may be read with its second half missing, and the
    // next frame already there. So the search goes on from the preamble's end, not the header's.
    d_search_from = int64_t(d_awaited->lock.start) + preamble_samples;
    return std::exchange(d_awaited, std::nullopt);
}

/// Takes one step towards a whole header, or returns false for lack of samples.
bool frame_finder::advance() {
    if (d_partial) {
        const size_t symbols = opening_symbols + header_symbols * d_partial->words.size();
        const int64_t end = int64_t(d_partial->lock.start) + samples_to_wait_for(symbols);
        if (!has_arrived(end))
            return false;
        const partial_header header = *d_partial;
        d_partial.reset();
        continue_header(header, end);
        return true;
    }
    if (!d_candidate)
        d_candidate = search_preamble(d_window, d_search_from, d_threshold);
    if (!d_candidate || !has_arrived(d_candidate->position + acquisition::samples_needed))
        return false;
    begin_header(*d_candidate);
    d_candidate.reset();
    return true;
}

void frame_finder::begin_header(const preamble_candidate& candidate) {
    // No more than is sure to have arrived, so that results do not depend on how the stream is cut.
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
    d_has_read_header = true;
    take_words({{*word}, *lock});
}

bool frame_finder::may_search_widely(int64_t position) {
    constexpr int64_t samples_a_search = 16384, searches_at_once = 24;
    if (d_wide_searches_until > position + searches_at_once * samples_a_search)
        return false;
    d_wide_searches_until = std::max(d_wide_searches_until, position) + samples_a_search;
    return true;
}

void frame_finder::continue_header(partial_header header, int64_t end) {
    const auto [lock, word] =
        d_reader.read_next_word(d_window.until(end), header.lock, header.words);
    if (lock && word) {
        header.words.push_back(*word);
        return take_words({header.words, *lock});
    }
    ++d_counts.headers_failed;
    d_search_from = int64_t(header.lock.start) + preamble_samples;
}

void frame_finder::take_words(partial_header header) {
    const auto start = int64_t(header.lock.start);
    if (is_continued(header.words)) {
        d_partial = std::move(header);
    } else if (const std::optional<frame_format> format = usable_format(header.words)) {
        const int64_t late = d_removes_sender_skew ? longest_sender_skew : 0;
        d_awaited = {*format, header.lock,
                     start + samples_to_wait_for(format->layout().symbols()) + late};
    } else {
        ++d_counts.frames_unknown;
        d_search_from = start + preamble_samples;
    }
}

std::optional<frame_format> frame_finder::usable_format(const header_words& words) {
    constexpr size_t most_names = 16;
    std::optional<frame_format> format = format_of(words);
    if (!format || format->scheme != scheme_kind::custom)
        return format;
    format->own_points =
        find_constellation(format->own_fingerprint, format->bits_per_symbol(), d_constellations);
    if (format->own_points)
        return format;
    if (d_counts.lacking.size() < most_names)
        d_counts.lacking.insert(format->packing_name() + " (" + format->mode() + ")");
    return std::nullopt;
}

/// Failures close together count once, and not at all if they were sidelobes of a good preamble.
void frame_finder::count_header(double start, bool was_read) {
    const bool follows_failure = d_last_bad_header && start - *d_last_bad_header < sidelobe_reach;
    if (was_read && follows_failure) {
        --d_counts.headers_failed;
        d_last_bad_header.reset();
    } else if (!was_read && !follows_failure) {
        ++d_counts.headers_failed;
        d_last_bad_header = start;
    }
}

found_frame frame_finder::cut_out(const frame_place& frame, const sample_buffer& buffer) const {
    const int64_t margin =
        symbol_sampler::margin + (d_removes_sender_skew ? longest_sender_skew : 0);
    const int64_t first = int64_t(std::floor(frame.lock.start)) - margin;
    found_frame found{frame.format, frame.lock, buffer.window().until(frame.end).since(first),
                      buffer.hold()};
    if (!d_removes_sender_skew)
        return found;

    const auto [h, v] = found.window.samples;
    const size_t count = found.window.size();
    const auto own = std::make_shared<dual_samples>(dual_samples{{h, h + count}, {v, v + count}});
    dual_samples training;
    write_training(words_of(frame.format), training);
    found.sender_skew = remove_sender_skew(*own, found.window.begin, training, found.lock);
    found.window.samples = *own;
    found.hold = {own};
    return found;
}

} // namespace gr::pmod3d
