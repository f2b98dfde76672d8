// From a stream of samples to frames whose header was read.
//
// The samples come at two a symbol, and must be kept from a little before position() on. The
// finder is always in one of four states: searching, or waiting for the header behind a
// candidate, for more of that header, or for the payload. The search then goes on from the end of
// that frame's preamble, so a frame that was cut short cannot hide the next.
#pragma once

#include "frame/frame_format.h"
#include "input/sample_buffer.h"
#include "modem/header_reader.h"

#include <set>

namespace gr::pmod3d {

/// Where a frame lies. Indices count the stream's samples at two a symbol.
struct frame_place {
    /// Whether a frame was really there is judged in stretches this long.
    static constexpr size_t stretch_symbols = 64;

    frame_format format;
    frame_lock lock;
    /// Of the samples that it needs.
    int64_t end;

    /// Where the search for the next frame begins if this one is whole.
    int64_t last_stretch() const;
};

/// All that is needed to decode a frame.
struct found_frame {
    frame_format format;
    frame_lock lock;
    sample_window window;
    sample_hold hold;
    /// What was taken out before: the frequency tuned to, and the sender's skew in symbols.
    double tuned_hz = 0, sender_skew = 0;
};

struct frame_counts {
    uint64_t frames_ok = 0, frames_failed = 0;
    /// A preamble was found, but its header's CRC failed.
    uint64_t headers_failed = 0;
    /// The header names a frame version or a format that this release does not know.
    uint64_t frames_unknown = 0;
    /// Their headers were read, but there was no time for their payloads.
    uint64_t frames_skipped = 0;
    /// The custom constellations whose points were lacking, each as "NAME (LxN)". Their frames
    /// count as unknown too.
    std::set<std::string> lacking;
};

class frame_finder {
public:
    /// A search begins this many samples before the first at which a frame may start.
    static constexpr int64_t early_start = 32;

    /// `constellations` are the custom ones that frames may use.
    explicit frame_finder(std::vector<constellation::sptr> constellations = {});

    /// Forgets all but the counts, and searches from this sample on.
    void restart(int64_t sample, bool removes_sender_skew);

    /// Nothing when more samples are needed. Once the stream `has_ended`, frames that are cut short
    /// are let out as they are.
    std::optional<frame_place> next(const sample_window& window, bool has_ended = false);
    /// For a frame that next() has just found in a window of this buffer.
    found_frame cut_out(const frame_place& frame, const sample_buffer& buffer) const;
    /// Saves searching samples that are known to hold no other frame, as a good CRC shows.
    void skip_to(int64_t sample) { d_search_from = std::max(d_search_from, sample); }

    /// Once no copy of this finder will come to earlier samples.
    void forget_headers_before(int64_t sample) { d_reader.forget_before(sample); }

    int64_t position() const { return d_search_from; }
    /// Whether a header has begun to be read, and its frame has not yet been let out.
    bool awaits_frame() const { return d_partial || d_awaited; }
    /// Since the restart.
    bool has_read_header() const { return d_has_read_header; }

    const frame_counts& counts() const { return d_counts; }
    void count_frame(bool crc_ok) { ++(crc_ok ? d_counts.frames_ok : d_counts.frames_failed); }
    void count_skipped_frame() { ++d_counts.frames_skipped; }
    void set_counts(const frame_counts& counts) { d_counts = counts; }

private:
    static constexpr int64_t false_alarm_spacing = 2048;

    struct partial_header {
        header_words words;
        frame_lock lock;
    };

    bool has_arrived(int64_t sample) const { return d_ended || d_window.end >= sample; }
    bool advance();
    void begin_header(const preamble_candidate& candidate);
    bool may_search_widely(int64_t position);
    void continue_header(partial_header header, int64_t end);
    void take_words(partial_header header);
    std::optional<frame_format> usable_format(const header_words& words);
    void count_header(double start, bool was_read);

    header_reader d_reader;
    std::vector<constellation::sptr> d_constellations;

    sample_window d_window{{nullptr, nullptr}, 0, 0};
    bool d_ended = false, d_removes_sender_skew = false;
    /// That of the last header, if it was too far off for a candidate to show it.
    double d_far_frequency = 0;
    /// Wide searches are rationed: each puts this sample some way on.
    int64_t d_wide_searches_until = 0;
    candidate_threshold d_threshold{false_alarm_spacing};
    bool d_has_read_header = false;
    int64_t d_search_from = 0;
    std::optional<preamble_candidate> d_candidate;
    std::optional<partial_header> d_partial;
    std::optional<frame_place> d_awaited;
    std::optional<double> d_last_bad_header;
    frame_counts d_counts;
};

} // namespace gr::pmod3d
