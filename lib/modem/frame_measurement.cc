#include "modem/frame_measurement.h"

#include "modem/port_balance.h"

namespace gr::pmod3d {

void frame_measurement::locate(const found_frame& found, const symbol_recovery& recovery,
                               const decoder_settings& settings) {
    const double input_sample = recovery.timing().start * settings.samples_per_symbol / 2;
    position = uint64_t(std::max(std::llround(input_sample), 0LL));
    cfo_hz = found.tuned_hz + recovery.frequency() * settings.symbol_rate / (2 * pi);
    drift_hz_per_s = recovery.drift() * settings.symbol_rate * settings.symbol_rate / (2 * pi);
    clock_error = recovery.timing().clock_error;
}

std::vector<std::pair<const char*, double>> frame_measurement::named_metrics() const {
    std::vector<std::pair<const char*, double>> named{
        {"snr_db", metrics.snr_db},
        {"cfo_hz", cfo_hz},
        {"clock_ppm", clock_error * 1e6},
        {"xpd_db", metrics.xpd_db},
        {"pdl_db", metrics.pdl_db},
        {"spread_db", metrics.spread_db},
        {"evm", metrics.evm},
        {"tracking_loss_db", metrics.tracking_loss_db()},
        {"drift_hz_per_s", drift_hz_per_s}};
    port_balance ports;
    ports.add(metrics.channel, metrics.channel_variance);
    for (const auto& each : ports.named())
        named.push_back(each);
    return named;
}

} // namespace gr::pmod3d
