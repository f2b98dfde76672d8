// Measures a sender's power on the first 4096 symbols that are not silent.
#pragma once

#include "channel/level_meter.h"

namespace gr::pmod3d {

/// The probe holds the input back while it measures, because even the noise on the first sample
/// depends on the result.
class power_probe {
public:
    /// Stores and measures the samples. Returns whether enough input has been measured.
    bool hold(dual_view samples, size_t count, double samples_per_symbol);
    const dual_samples& held() const { return d_held; }

    /// Returns the power per sample over H and V. Throws std::invalid_argument if all input was
    /// silent.
    double power() const;

private:
    dual_samples d_held;
    level_meter d_meter;
    size_t d_measured = 0;
};

} // namespace gr::pmod3d
