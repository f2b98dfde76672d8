#include "modem/header_reader.h"

#include <cmath>

namespace gr::pmod3d {

header_attempt header_reader::read_behind(const sample_window& window,
                                          std::optional<frame_lock> lock) {
    if (!lock)
        return {};
    const std::optional<uint32_t> word = d_acquisition.read_header(window, *lock);
    return {lock, word};
}

header_attempt header_reader::read_first_word(const sample_window& window,
                                              const preamble_candidate& candidate) {
    const auto [made, is_new] =
        d_made->try_emplace({double(candidate.position), candidate.frequency, 0});
    if (is_new)
        made->second = read_behind(window, d_acquisition.confirm(window, candidate));
    return made->second;
}

std::optional<header_attempt> header_reader::read_widely(const sample_window& window,
                                                         const preamble_candidate& candidate,
                                                         double tried) {
    const std::optional<frame_lock> best = d_acquisition.confirm_widely(window, candidate);
    if (!best || !(std::abs(best->frequency - tried) > acquisition::frequency_ambiguity / 2))
        return std::nullopt;
    return read_behind(window, best);
}

header_attempt header_reader::read_next_word(const sample_window& window, frame_lock lock,
                                             header_words words) {
    const auto [made, is_new] = d_made->try_emplace({lock.start, lock.frequency, words.size()});
    if (is_new && d_acquisition.read_next_word(window, lock, words))
        made->second = {lock, words.back()};
    return made->second;
}

void header_reader::forget_before(int64_t sample) {
    d_made->erase(d_made->begin(), d_made->lower_bound({double(sample), -INFINITY, 0}));
}

} // namespace gr::pmod3d
