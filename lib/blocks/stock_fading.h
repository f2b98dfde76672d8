// Rician fading from gr-channels, as a stage of the channel model.
#pragma once

#include "channel/fading.h"

namespace gr::pmod3d {

common_fading stock_fading(const radio_settings& settings);

} // namespace gr::pmod3d
