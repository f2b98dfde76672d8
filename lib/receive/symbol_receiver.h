// The symbol receiver, for the frames of the `framer` block, which carry arbitrary symbols and no
// CRC.
//
// Each frame holds one "segment": a run of the sender's symbols, with the index of its first
// symbol. This class returns the segments in order, and inserts a placeholder without symbols for
// each frame that is missing between them.
#pragma once

#include "modem/symbol_decoder.h"
#include "receive/frame_pipeline.h"

namespace gr::pmod3d {

class symbol_receiver : public frame_pipeline<symbol_decoder> {
public:
    /// The longest gap, in symbols, that is filled with placeholders.
    static constexpr uint64_t longest_gap = 1 << 20;

    symbol_receiver(input_settings settings, int threads);

    /// Returns the next segment or placeholder, or nothing if more samples are needed first.
    std::optional<received_segment> next_segment();
    void restart() override;

private:
    void deliver(result decoded, bool /*is_settled*/) override {
        d_ready.push_back(std::move(decoded.received));
    }
    /// Returns whether `next` continues the current stream, directly or after a whole number of
    /// missed frames.
    bool leads_to(const stream_segment& next) const;

    std::deque<received_segment> d_ready;
    std::optional<stream_segment> d_last;
};

} // namespace gr::pmod3d
