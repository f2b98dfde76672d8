// From a stream of samples to frames whose header was read.
//
// The samples come at two per symbol, and must be kept from a little before position() on. After
// each frame, the search goes on from the end of its preamble, so a frame that was cut short cannot
// hide the next.
#pragma once

#include "modem/found_frame.h"
#include "modem/frame_counts.h"
#include "modem/header_reader.h"

namespace gr::pmod3d {

struct wanted_frames {
    payload_kind payload = payload_kind::packet;
    /// The custom ones that frames may use.
    known_constellations constellations{};
    pulse_shape pulse{};
};

enum class sync_state : uint8_t {
    /// For a preamble with a good first word behind it.
    searching,
    /// The words that follow the first.
    reading_header,
    awaiting_payload,
};

class frame_synchronizer {
public:
    /// A search begins this many samples before the first at which a frame may start.
    static constexpr int64_t early_start = 32;

    /// Other frames are counted as unknown.
    explicit frame_synchronizer(wanted_frames wanted = {});

    /// Forgets all but the counts, and searches from this sample on. The corrections say how many
    /// samples a frame takes.
    void restart(int64_t sample, const corrections& in_use = {});

    /// Nothing when more samples are needed. Once the stream `has_ended`, frames that are cut short
    /// are let out as they are.
    std::optional<frame_place> next(const sample_window& window, bool has_ended = false);
    /// Saves searching samples that are known to hold no other frame, as a good CRC shows.
    void skip_to(int64_t sample) { d_search_from = std::max(d_search_from, sample); }

    /// Once no copy of this synchronizer will come to earlier samples.
    void forget_before(int64_t sample);

    const wanted_frames& wanted() const { return d_wanted; }
    int64_t position() const { return d_search_from; }
    sync_state state() const { return d_state; }
    bool awaits_frame() const { return d_state != sync_state::searching; }
    /// The start of the latest since the restart.
    std::optional<int64_t> last_header() const { return d_last_header; }

    const header_counts& counts() const { return d_counts; }
    void set_counts(const header_counts& counts) { d_counts = counts; }

private:
    static constexpr int64_t false_alarm_spacing = 2048;

    bool has_arrived(int64_t sample) const { return d_ended || d_window.end >= sample; }
    // These two take a step towards a whole header, or return false for lack of samples.
    bool search();
    bool read_next_word();
    void read_first_word(const preamble_candidate& candidate);
    bool may_search_widely(int64_t position);
    void take_word(uint32_t word, const frame_lock& lock);
    void resume_search();
    std::optional<frame_format> usable_format();
    void count_header(double start, bool was_read);

    header_reader d_reader;
    /// Copies share it, as they share what the reader has read.
    std::shared_ptr<empty_spans> d_searched = std::make_shared<empty_spans>();
    wanted_frames d_wanted;
    int64_t d_extra_samples = 0;

    sample_window d_window{{nullptr, nullptr}, 0, 0};
    bool d_ended = false;

    sync_state d_state = sync_state::searching;
    int64_t d_search_from = 0;
    /// While the search waits for the samples of its first word.
    std::optional<preamble_candidate> d_candidate;
    /// The frame at hand, as far as it is known.
    header_words d_words;
    frame_place d_place{};

    /// That of the last header, if it was too far off for a candidate to show it.
    double d_far_frequency = 0;
    /// Searches over a wide range of frequencies are costly, so they are rationed. This is the
    /// sample up to which their allowance has been spent.
    int64_t d_wide_searches_until = 0;
    candidate_threshold d_threshold{false_alarm_spacing};
    std::optional<int64_t> d_last_header;
    std::optional<double> d_last_bad_header;
    header_counts d_counts;
};

} // namespace gr::pmod3d
