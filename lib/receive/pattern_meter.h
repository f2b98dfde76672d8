// From a stream of samples to the measured frames of a test pattern.
#pragma once

#include "modem/pattern_decoder.h"
#include "receive/frame_pipeline.h"

#include <utility>

namespace gr::pmod3d {

class pattern_meter : public frame_pipeline<pattern_decoder> {
public:
    pattern_meter(const input_settings& settings, size_t symbols_to_keep);

    /// Those that have settled since the last call.
    std::vector<measured_frame> take_frames() { return std::exchange(d_frames, {}); }

private:
    void deliver(result decoded, bool is_settled) override;

    std::vector<measured_frame> d_frames;
};

} // namespace gr::pmod3d
