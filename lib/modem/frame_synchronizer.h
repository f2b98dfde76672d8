// Finds frames in a stream of samples, and reads their headers.
//
// The input has two samples per symbol. The caller must keep the samples from a little before
// position() onwards. After each frame, the search resumes at the end of that frame's preamble, so
// a truncated frame cannot hide the next one.
#pragma once

#include "modem/found_frame.h"
#include "modem/frame_counts.h"
#include "modem/header_reader.h"

namespace gr::pmod3d {

struct wanted_frames {
    payload_kind payload = payload_kind::packet;
    /// The custom constellations that frames may use.
    known_constellations constellations{};
    pulse_shape pulse{};
};

enum class sync_state : uint8_t {
    /// Looking for a preamble that is followed by a first header word with a good CRC.
    searching,
    /// Reading the header words that follow the first.
    reading_header,
    awaiting_payload,
};

class frame_synchronizer {
public:
    /// A search begins this many samples before the first at which a frame may start.
    static constexpr int64_t early_start = 32;

    /// Frames that do not match `wanted` are counted as unknown.
    explicit frame_synchronizer(wanted_frames wanted = {});

    /// Resets everything except the counts, and searches from `sample` on. The corrections in use
    /// determine how many samples a frame needs.
    void restart(int64_t sample, const corrections& in_use = {});

    /// Returns the next frame, or nothing if more samples are needed. Once the stream `has_ended`,
    /// truncated frames are returned as they are.
    std::optional<frame_place> next(const sample_window& window, bool has_ended = false);
    /// Moves the search forward, past samples that are known to hold no other frame, for example
    /// because a CRC has passed.
    void skip_to(int64_t sample) { d_search_from = std::max(d_search_from, sample); }

    /// Frees the cached results before `sample`. Call it once no copy of this synchronizer will
    /// visit earlier samples.
    void forget_before(int64_t sample);

    const wanted_frames& wanted() const { return d_wanted; }
    int64_t position() const { return d_search_from; }
    sync_state state() const { return d_state; }
    bool awaits_frame() const { return d_state != sync_state::searching; }
    /// The first sample of the latest frame whose first header word was read since restart().
    std::optional<int64_t> last_header() const { return d_last_header; }

    const header_counts& counts() const { return d_counts; }
    void set_counts(const header_counts& counts) { d_counts = counts; }

private:
    static constexpr int64_t false_alarm_spacing = 2048;

    bool has_arrived(int64_t sample) const { return d_ended || d_window.end >= sample; }
    // These two each advance one step towards a complete header. They return false if they need
    // more samples.
    bool search();
    bool read_next_word();
    void read_first_word(const preamble_candidate& candidate);
    bool may_search_widely(int64_t position);
    void take_word(uint32_t word, const frame_lock& lock);
    void resume_search();
    std::optional<frame_format> usable_format();
    void count_header(double start, bool was_read);

    header_reader d_reader;
    /// The spans that are known to hold no preamble. Copies of the synchronizer share them, as they
    /// share the reader's cache.
    std::shared_ptr<empty_spans> d_searched = std::make_shared<empty_spans>();
    wanted_frames d_wanted;
    int64_t d_extra_samples = 0;

    sample_window d_window{{nullptr, nullptr}, 0, 0};
    bool d_ended = false;

    sync_state d_state = sync_state::searching;
    int64_t d_search_from = 0;
    /// A candidate that is waiting for the samples of its first header word.
    std::optional<preamble_candidate> d_candidate;
    /// The header words and the position of the current frame, as far as they are known.
    header_words d_words;
    frame_place d_place{};

    /// The last header's carrier offset in radians per symbol, if it lay outside the unambiguous
    /// range of a preamble candidate. Otherwise 0.
    double d_far_frequency = 0;
    /// Searches over a wide frequency range are costly, so a leaky bucket limits their rate. This
    /// is the sample up to which their budget has been spent.
    int64_t d_wide_searches_until = 0;
    candidate_threshold d_threshold{false_alarm_spacing};
    std::optional<int64_t> d_last_header;
    std::optional<double> d_last_bad_header;
    header_counts d_counts;
};

} // namespace gr::pmod3d
