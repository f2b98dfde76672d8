#include "blocks/channel_settings.h"

#include "blocks/messages.h"

#include <stdexcept>

namespace gr::pmod3d {

matrix2 channel_settings::product() const {
    noise_variance(snr_db);
    require_finite(channel, "channel");
    return multiply(channel_matrix(xpd_db, pdl_db), channel);
}

void channel_settings::read(const pmt::pmt_t& message) {
    bool understood = false;
    for (const auto& [key, value] : message_entries(message)) {
        if (key == "channel")
            channel = read_matrix(value, key);
        else if (key == "snr_db")
            snr_db = read_real(value, key);
        else if (key == "xpd_db")
            xpd_db = read_real(value, key);
        else if (key == "pdl_db")
            pdl_db = read_real(value, key);
        else
            continue;
        understood = true;
    }
    if (!understood)
        throw std::invalid_argument("it has none of the keys channel, snr_db, xpd_db and pdl_db");
}

} // namespace gr::pmod3d
