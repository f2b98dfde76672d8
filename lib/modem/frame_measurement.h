// The measurements that are made on every frame, whether it carries a packet or symbols.
#pragma once

#include "modem/decoder_settings.h"
#include "modem/link_metrics.h"

namespace gr::pmod3d {

struct frame_measurement {
    /// The index of the input sample at the centre of the frame's first symbol.
    uint64_t position = 0;
    double cfo_hz = 0, drift_hz_per_s = 0;
    double clock_error = 0;
    link_metrics metrics{};

    /// Sets every member except `metrics`.
    void locate(const found_frame& found, const symbol_recovery& recovery,
                const decoder_settings& settings);
    /// Returns the scalar metrics, under the names that users see.
    std::vector<std::pair<const char*, double>> named_metrics() const;
};

} // namespace gr::pmod3d
