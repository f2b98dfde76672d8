#include "receive/pattern_meter.h"

namespace gr::pmod3d {

pattern_meter::pattern_meter(const input_settings& settings, size_t symbols_to_keep)
    : settling_pipeline(settings, 1) {
    d_settings.symbols_to_keep = symbols_to_keep;
}

std::vector<measured_frame> pattern_meter::take_frames() {
    std::vector<measured_frame> frames;
    for (result& each : take_settled()) {
        if (each.measured)
            frames.push_back(std::move(*each.measured));
        else
            ++d_other_frames;
    }
    return frames;
}

} // namespace gr::pmod3d
