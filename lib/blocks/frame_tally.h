// Accumulates the metrics in the messages of the receiver's port "frames". In Python, that would
// add a tenth to the time of decoding the frames.
#pragma once

#include "modem/port_balance.h"

#include <pmt/pmt.h>

#include <array>

namespace gr::pmod3d {

struct frame_totals {
    static constexpr std::array averaged{"snr_db", "cfo_hz",           "clock_ppm",
                                         "xpd_db", "pdl_db",           "spread_db",
                                         "evm",    "tracking_loss_db", "drift_hz_per_s"};

    uint64_t count = 0;
    std::array<double, averaged.size()> sums{};
    port_balance ports;
    /// The last frame's metadata.
    pmt::pmt_t latest = pmt::make_dict();
    /// The metadata of the last frame that was not shorter than the one before it. That leaves out
    /// a file's short last packet.
    pmt::pmt_t typical = pmt::make_dict();
    size_t latest_length = 0;
};

class frame_tally {
public:
    struct frame {
        bool crc_ok, is_pattern;
        uint64_t position;
    };

    frame add(const pmt::pmt_t& pdu);

    const frame_totals& good() const { return d_good; }
    const frame_totals& failed() const { return d_failed; }

private:
    frame_totals d_good, d_failed;
};

} // namespace gr::pmod3d
