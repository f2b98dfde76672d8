#include "receive/symbol_receiver.h"

namespace gr::pmod3d {
namespace {

input_settings for_symbols(input_settings settings) {
    settings.wanted.payload = payload_kind::symbols;
    return settings;
}

} // namespace

symbol_receiver::symbol_receiver(input_settings settings, int threads)
    : frame_pipeline(reader_kind::symbols, for_symbols(std::move(settings)),
                     checked_threads(threads)) {}

void symbol_receiver::restart() {
    frame_pipeline::restart();
    d_ready.clear();
    d_last.reset();
}

bool symbol_receiver::leads_to(const stream_segment& next) const {
    if (!d_last || next.index < d_last->end())
        return false;
    // All frames of a stream have the same length, except that the last may be shorter. A gap that
    // is not a whole number of frames therefore means that a new stream has begun.
    const uint64_t gap = next.index - d_last->end();
    return gap <= longest_gap && gap % d_last->count == 0 && next.count <= d_last->count;
}

std::optional<received_segment> symbol_receiver::next_segment() {
    // A header may be wrong if the frame's pilots do not confirm it, so such a frame cannot begin a
    // stream.
    while (!d_ready.empty() && d_ready.front().is_missed() && !leads_to(d_ready.front().segment))
        d_ready.pop_front();
    if (d_ready.empty())
        return std::nullopt;

    const stream_segment next = d_ready.front().segment;
    if (d_last && leads_to(next) && next.index > d_last->end()) {
        d_last->index = d_last->end();
        return received_segment{*d_last};
    }
    d_last = next;
    std::optional<received_segment> taken = std::move(d_ready.front());
    d_ready.pop_front();
    return taken;
}

} // namespace gr::pmod3d
