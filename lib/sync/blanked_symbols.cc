#include "sync/blanked_symbols.h"

#include "dsp/pulse.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// A blanked sample affects this many symbols on either side of it.
constexpr int reach = 3;
constexpr int steps_per_symbol = 16;
/// A symbol that has lost a larger fraction of its energy is so attenuated that its LLRs are
/// misleading.
constexpr float ruinous_share = 0.3F;

/// Returns the fraction of a symbol's energy in one sample that lies `distance` symbols from its
/// centre.
float share_at(double distance) {
    static const auto table = [] {
        std::array<float, (reach + 1) * steps_per_symbol + 1> made{};
        for (size_t step = 0; step < made.size(); ++step)
            made[step] = float(std::pow(usual_pulse(double(step) / steps_per_symbol), 2) / 2);
        return made;
    }();
    return table[std::lround(std::abs(distance) * steps_per_symbol)];
}

} // namespace

std::vector<float> blanked_shares(const sample_window& window, const frame_timing& timing,
                                  size_t symbols) {
    std::array<std::vector<float>, branches> shares;
    for (int branch = 0; branch < branches; ++branch) {
        shares[branch].resize(symbols);
        for (int64_t i = window.begin; i < window.end; ++i) {
            if (*window.from(i).branch(branch) != cfloat())
                continue;
            const double time = (double(i) - timing.start) / (2 * (1 + timing.clock_error));
            const int64_t nearest = std::llround(time);
            const int64_t end = std::min(nearest + reach + 1, int64_t(symbols));
            for (int64_t n = std::max<int64_t>(nearest - reach, 0); n < end; ++n)
                shares[branch][n] += share_at(time - double(n));
        }
    }
    for (size_t n = 0; n < symbols; ++n)
        shares[0][n] = std::max(shares[0][n], shares[1][n]);
    return std::move(shares[0]);
}

float reliability(float blanked_share, double snr) {
    return blanked_share > ruinous_share ? 0 : float(1 / (1 + blanked_share * snr));
}

} // namespace gr::pmod3d
