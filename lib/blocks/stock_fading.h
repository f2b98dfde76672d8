// Rician fading from gr-channels, as a stage of the channel model.
#pragma once

#include "channel/channel_model.h"

namespace gr::pmod3d {

/// `doppler` is the largest shift, in cycles a sample.
fading_source stock_fading(double k_db, double doppler, uint32_t seed);

} // namespace gr::pmod3d
