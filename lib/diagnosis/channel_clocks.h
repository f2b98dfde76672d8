// Tells whether the two channels' sample clocks drift apart, from the delay that is undone.
// Lost samples change that delay by much at once, and clocks by little and always the same way.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace gr::pmod3d {

class channel_clocks {
public:
    /// The delay of V behind H in the frame at this position. Both count the same samples.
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

    /// By how much V's clock is faster, or 0 unless that is plain.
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
