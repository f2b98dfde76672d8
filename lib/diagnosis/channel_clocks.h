// Detects that the sample clocks of H and V drift apart, from the history of the corrected
// inter-channel delay. Lost samples change that delay in one large step. A clock difference changes
// it in small steps that all have the same sign.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace gr::pmod3d {

class channel_clocks {
public:
    /// Records that V was `lag` samples behind H in the frame at sample `position`. Both are at the
    /// same sample rate.
    void note(int64_t position, int64_t lag) {
        constexpr int64_t largest_step = 16;
        const int64_t step = lag - d_latest.lag;
        if (step == 0)
            return;
        const bool goes_on = d_latest.position > 0 && std::abs(step) <= largest_step &&
                             step * (d_latest.lag - d_first.lag) >= 0 &&
                             position > d_latest.position;
        d_latest = {position, lag};
        if (!goes_on)
            d_first = d_latest;
    }

    /// Returns how much faster V's clock is than H's, in ppm, or 0 if there is no significant
    /// drift.
    double gap_ppm() const {
        constexpr int64_t significant_change = 3;
        const int64_t change = d_latest.lag - d_first.lag;
        return std::abs(change) < significant_change
                   ? 0
                   : 1e6 * double(change) / double(d_latest.position - d_first.position);
    }

private:
    struct point {
        int64_t position = 0, lag = 0;
    };

    point d_first, d_latest;
};

} // namespace gr::pmod3d
