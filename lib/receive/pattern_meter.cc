#include "receive/pattern_meter.h"

namespace gr::pmod3d {

pattern_meter::pattern_meter(const input_settings& settings, size_t symbols_to_keep)
    : frame_pipeline(reader_kind::patterns, settings, 1) {
    d_settings.symbols_to_keep = symbols_to_keep;
}

void pattern_meter::deliver(result decoded, bool /*is_settled*/) {
    if (decoded.measured)
        d_frames.push_back(std::move(*decoded.measured));
}

} // namespace gr::pmod3d
