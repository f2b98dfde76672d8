// The signal level to which the SNR of a symbol channel refers. dual_pol_channel and apply_channel
// both use it.
#pragma once

#include "channel/level_meter.h"
#include "kernels/algebra.h"

#include <optional>

namespace gr::pmod3d {

class symbol_level {
public:
    /// Without a `signal_power`, symbols have unit mean energy.
    explicit symbol_level(std::optional<double> signal_power)
        : d_power(checked_signal_power(signal_power.value_or(1))) {}

    /// Returns the SNR for unit-energy symbols that gives the same noise variance as `snr_db` gives
    /// at this level.
    double unit_snr_db(double snr_db) const { return snr_db - 10 * std::log10(d_power); }

    /// Throws std::invalid_argument if the symbols are far above this level.
    void check(dual_view symbols, size_t count) { d_meter.add(symbols, count, 1, d_power); }
    void restart() { d_meter = {}; }

private:
    double d_power;
    level_meter d_meter;
};

} // namespace gr::pmod3d
