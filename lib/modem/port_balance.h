// Expresses the channel as an antenna engineer would: the gain and phase of V relative to H, and
// the isolation of each port.
#pragma once

#include "kernels/algebra.h"

#include <cmath>

namespace gr::pmod3d {

/// Accumulates one frame or many. It averages powers, because averaging decibels would overstate
/// the isolation.
class port_balance {
public:
    /// `variance` is the variance of the estimation error in each entry of `channel`.
    void add(const matrix2& channel, double variance) {
        for (size_t k = 0; k < channel.size(); ++k)
            d_powers[k] += std::norm(channel[k]);
        d_v_by_h += channel[3] * std::conj(channel[0]);
        d_variance += variance;
    }

    /// Like add(), but takes a frame's reported "channel" and "isolation_floor_db".
    void add_reported(const matrix2& channel, double floor_db) {
        add(channel, energy(channel) / 2 / std::pow(10, floor_db / 10));
    }

    std::array<std::pair<const char*, double>, 5> named() const {
        const auto decibels = [](double above, double below) {
            return 10 * std::log10((above + 1e-30) / (below + 1e-30));
        };
        const auto [hh, hv, vh, vv] = d_powers;
        return {{{"v_over_h_db", decibels(vv, hh)},
                 {"v_over_h_deg", std::arg(d_v_by_h) * 180 / pi},
                 {"isolation_h_db", decibels(hh, vh)},
                 {"isolation_v_db", decibels(vv, hv)},
                 {"isolation_floor_db", decibels((hh + hv + vh + vv) / 2, d_variance)}}};
    }

private:
    std::array<double, 4> d_powers{};
    cdouble d_v_by_h;
    double d_variance = 0;
};

} // namespace gr::pmod3d
