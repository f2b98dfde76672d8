// From a stream of samples to the segments of the sender's stream of symbols, with the frames that
// are missing between them.
#pragma once

#include "modem/symbol_decoder.h"
#include "receive/frame_pipeline.h"

namespace gr::pmod3d {

class symbol_receiver : public frame_pipeline<symbol_decoder> {
public:
    /// In symbols. The frames of a longer gap are not made up for.
    static constexpr uint64_t longest_gap = 1 << 20;

    symbol_receiver(input_settings settings, int threads);

    /// Nothing until more samples have come.
    std::optional<received_segment> next_segment();
    void restart() override;

private:
    void deliver(result decoded, bool /*is_settled*/) override {
        d_ready.push_back(std::move(decoded.received));
    }
    /// Whether the stream so far, with whole frames that were missed, leads up to this segment.
    bool leads_to(const stream_segment& next) const;

    std::deque<received_segment> d_ready;
    std::optional<stream_segment> d_last;
};

} // namespace gr::pmod3d
