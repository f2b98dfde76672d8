// What is measured on every frame, whether it carries a packet or symbols.
#pragma once

#include "modem/decoder_settings.h"
#include "modem/link_metrics.h"

namespace gr::pmod3d {

struct frame_measurement {
    /// The input sample at the centre of the first symbol.
    uint64_t position = 0;
    double cfo_hz = 0, drift_hz_per_s = 0;
    double clock_error = 0;
    link_metrics metrics{};

    /// Sets all but the metrics.
    void locate(const found_frame& found, const symbol_recovery& recovery,
                const decoder_settings& settings);
    /// The real numbers that users see.
    std::vector<std::pair<const char*, double>> named_metrics() const;
};

} // namespace gr::pmod3d
