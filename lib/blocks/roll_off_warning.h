#pragma once

#include <gnuradio/logger.h>
#include <gnuradio/pmod3d/corrections.h>

namespace gr::pmod3d {

/// When the frames begin to show another roll-off than the block's own.
inline void warn_of_roll_off(gr::logger& logger, const input_corrections& before,
                             const input_corrections& now) {
    if (before.sender_roll_off == 0 && now.sender_roll_off != 0)
        logger.warn(
            "the frames have a roll-off of about {:g}, and any other costs SNR: set roll_off "
            "to the sender's",
            now.sender_roll_off);
}

} // namespace gr::pmod3d
