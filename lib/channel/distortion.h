// The memoryless, nonlinear stages of the channel model. Each works in place on one branch.
#pragma once

#include "channel/radio_settings.h"

namespace gr::pmod3d {

/// Applies the sender's amplifier, by the Rapp or the Saleh model. Small signals pass unchanged.
void amplify(const radio_settings& settings, cfloat* samples, size_t count);

/// Applies the receiver's IQ imbalance, and then the ADC's clipping and quantisation.
void digitize(const radio_settings& settings, cfloat* samples, size_t count);

} // namespace gr::pmod3d
