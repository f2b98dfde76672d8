// From a stream of samples to the measured frames of a test pattern.
#pragma once

#include "modem/pattern_decoder.h"
#include "receive/settling_pipeline.h"

namespace gr::pmod3d {

class pattern_meter : public settling_pipeline<pattern_decoder> {
public:
    pattern_meter(const input_settings& settings, size_t symbols_to_keep);

    /// Those that have settled since the last call.
    std::vector<measured_frame> take_frames();
    /// Those that are not of a pattern.
    uint64_t other_frames() const { return d_other_frames; }

private:
    uint64_t d_other_frames = 0;
};

} // namespace gr::pmod3d
