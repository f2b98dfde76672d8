// What the receiver makes of a frame whose header it has read.
#pragma once

#include "frame/frame_format.h"
#include "modem/link_metrics.h"

namespace gr::pmod3d {

struct received_frame {
    frame_format format;
    /// The best guess, even if the CRC failed.
    std::vector<uint8_t> packet;
    bool crc_ok = false;

    /// The input sample at the centre of the first symbol.
    uint64_t position = 0;
    double cfo_hz = 0, drift_hz_per_s = 0;
    double clock_error = 0;
    link_metrics metrics{};
    /// What rate control advises after this frame.
    frame_format best;
    /// Equalised payload symbols, H and V in turn, if asked for.
    std::vector<cfloat> symbols;

    /// Rate control chooses among 3D PMod's formats, and a pattern keeps to its plan.
    bool takes_advice() const { return format.is_pmod() && !format.pattern; }

    /// The real numbers that users see.
    std::array<std::pair<const char*, double>, 9> named_metrics() const {
        return {{{"snr_db", metrics.snr_db},
                 {"cfo_hz", cfo_hz},
                 {"clock_ppm", clock_error * 1e6},
                 {"xpd_db", metrics.xpd_db},
                 {"pdl_db", metrics.pdl_db},
                 {"spread_db", metrics.spread_db},
                 {"evm", metrics.evm},
                 {"tracking_loss_db", metrics.tracking_loss_db()},
                 {"drift_hz_per_s", drift_hz_per_s}}};
    }
};

} // namespace gr::pmod3d
