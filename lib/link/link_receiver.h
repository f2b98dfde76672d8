// From a stream of samples to frames.
//
// Samples are cleaned, brought to two a symbol and kept until the frame that they belong to is
// whole. The receiver is always in one of three states: searching, waiting for the header behind
// a hint, or waiting for the payload behind a header. After a frame fails, the search goes on
// from its preamble, so a frame that was cut short cannot hide the next.
#pragma once

#include "link/frame_demodulator.h"
#include "link/resampler.h"

#include <map>

namespace gr::pmod3d {

struct receiver_counts {
    uint64_t frames_ok = 0;
    /// The header was read, but the payload's CRC failed.
    uint64_t frames_failed = 0;
    /// A preamble was found, but its header's CRC failed.
    uint64_t headers_failed = 0;
    /// The header names a frame version or a format that this release does not know.
    uint64_t frames_unknown = 0;

    std::map<std::string, uint64_t> by_name() const {
        return {{"frames_ok", frames_ok},
                {"frames_failed", frames_failed},
                {"headers_failed", headers_failed},
                {"frames_unknown", frames_unknown}};
    }
};

class link_receiver {
public:
    /// `kind` is "joint" or "cascade".
    link_receiver(double symbol_rate, double sample_rate, const std::string& kind);

    /// How many equalised symbols each frame brings; none at first.
    void keep_symbols(size_t count) { d_demodulator.keep_symbols(count); }

    /// Appends the frames that these samples complete. Positions count input samples. How the
    /// stream is cut makes no difference.
    void process(const cfloat* h, const cfloat* v, size_t count, std::vector<received_frame>& out);
    /// Ends the stream, and makes ready for another.
    void finish(std::vector<received_frame>& out);

    const receiver_counts& counts() const { return d_counts; }
    const std::string& warning() const { return d_demodulator.warning(); }

private:
    void restart();
    void append(const cfloat* h, const cfloat* v, size_t count);
    void advance(bool ended, std::vector<received_frame>& out);
    void read_header(const sample_window& samples, const preamble_hint& hint);
    void read_payload(const sample_window& samples, const frame_lock& lock,
                      std::vector<received_frame>& out);

    double d_symbol_rate;
    /// Input samples to each of ours.
    double d_step;
    std::vector<resampler> d_resamplers;
    acquisition d_acquisition;
    frame_demodulator d_demodulator;

    dual_samples d_buffer, d_training;
    /// The stream's indices of what the buffer holds, and of the search.
    int64_t d_begin = 0, d_end = 0, d_next = 0;
    std::optional<preamble_hint> d_hint;
    std::optional<frame_lock> d_lock;
    int64_t d_frame_end = 0;
    double d_last_bad_header = 0;
    receiver_counts d_counts;
};

} // namespace gr::pmod3d
