// The stages that have no memory and are not linear. Each works in place, on one branch.
#pragma once

#include "channel/radio_settings.h"

namespace gr::pmod3d {

/// The sender's amplifier. Small signals pass unchanged.
void amplify(const radio_settings& settings, cfloat* samples, size_t count);

/// The receiver's IQ imbalance, and then its converter's rounding and clipping.
void digitize(const radio_settings& settings, cfloat* samples, size_t count);

} // namespace gr::pmod3d
