// From a stream of samples to frames whose header was read, each with a copy of its own samples.
//
// Samples are cleaned, brought to two a symbol and kept until the frame that they belong to is
// whole. The finder is always in one of four states: searching, or waiting for the header behind a
// hint, for more of that header, or for the payload. The search then goes on from the end of that
// frame's preamble, so a frame that was cut short cannot hide the next.
#pragma once

#include "frame/frame_format.h"
#include "modem/sample_buffer.h"
#include "sync/acquisition.h"

#include <set>

namespace gr::pmod3d {

/// All that is needed to decode a frame. Indices count the stream's samples at two a symbol.
struct found_frame {
    frame_format format;
    frame_lock lock;
    int64_t first_sample;
    dual_samples samples;

    sample_window window() const {
        return {samples, first_sample, first_sample + int64_t(samples.size())};
    }
};

/// The frames that never reach a decoder.
struct finder_counts {
    /// A preamble was found, but its header's CRC failed.
    uint64_t headers_failed = 0;
    /// The header names a frame version or a format that this release does not know.
    uint64_t frames_unknown = 0;
    /// The custom constellations whose points were lacking, each as "NAME (LxN)". Their frames
    /// count as unknown too.
    std::set<std::string> lacking;
};

class frame_finder {
public:
    /// Input that comes in pieces of this many samples stays in the cache.
    static constexpr size_t piece = 4096;

    /// `constellations` are the custom ones that frames may use.
    explicit frame_finder(double samples_per_symbol,
                          std::vector<constellation::sptr> constellations = {});

    void push(dual_view samples, size_t count);
    /// No more samples will come, so frames that are cut short are let out as they are.
    void end_stream();
    /// Forgets the stream, and makes ready for another.
    void restart();

    /// Nothing when more samples are needed.
    std::optional<found_frame> next();
    /// Saves searching samples that are known to hold no other frame, as a good CRC shows.
    void skip_to(int64_t sample) { d_search_from = std::max(d_search_from, sample); }

    const finder_counts& counts() const { return d_counts; }

private:
    struct partial_header {
        header_words words;
        frame_lock lock;
    };

    struct awaited_frame {
        frame_format format;
        frame_lock lock;
        int64_t end;
    };

    bool has_arrived(int64_t sample) const { return d_ended || d_buffer.window().end >= sample; }
    bool advance();
    void begin_header(const preamble_hint& hint);
    void continue_header(partial_header header, int64_t end);
    void take_words(partial_header header);
    std::optional<frame_format> usable_format(const header_words& words);
    void count_header(double start, bool was_read);
    found_frame cut_out(const awaited_frame& frame) const;

    sample_buffer d_buffer;
    acquisition d_acquisition;
    std::vector<constellation::sptr> d_constellations;

    bool d_ended = false;
    int64_t d_search_from = 0;
    std::optional<preamble_hint> d_hint;
    std::optional<partial_header> d_partial;
    std::optional<awaited_frame> d_awaited;
    std::optional<double> d_last_bad_header;
    finder_counts d_counts;
};

} // namespace gr::pmod3d
