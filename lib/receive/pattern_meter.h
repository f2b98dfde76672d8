// The test-pattern receiver. It turns a stream of samples into a measurement of each frame that
// carries a known test pattern.
#pragma once

#include "modem/pattern_decoder.h"
#include "receive/frame_pipeline.h"

#include <utility>

namespace gr::pmod3d {

class pattern_meter : public frame_pipeline<pattern_decoder> {
public:
    /// `symbols_to_keep` is the number of equalised symbols that are returned with each frame.
    pattern_meter(const input_settings& settings, size_t symbols_to_keep);

    /// Returns the frames that have become final ("settled", see frame_pipeline.h) since the
    /// previous call.
    std::vector<measured_frame> take_frames() { return std::exchange(d_frames, {}); }

private:
    void deliver(result decoded, bool is_settled) override;

    std::vector<measured_frame> d_frames;
};

} // namespace gr::pmod3d
