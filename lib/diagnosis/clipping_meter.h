// Detects clipping in one channel, by counting the I and Q values that equal its highest or lowest
// value exactly.
#pragma once

#include "kernels/algebra.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {

class clipping_meter {
public:
    void add(const cfloat* samples, size_t count) {
        const auto* values = reinterpret_cast<const float*>(samples);
        for (size_t i = 0; i < 2 * count; ++i) {
            d_top.add(values[i]);
            d_bottom.add(-values[i]);
        }
        d_values += 2 * count;
    }

    /// Returns the fraction of the I and Q values that are clipped, or 0 if they are too few to
    /// matter.
    double share() const {
        constexpr double least_share = 0.005;
        constexpr uint64_t fewest_values = 1000;
        if (d_values < fewest_values || d_top.level == -d_bottom.level)
            return 0;
        const double share = double(d_top.hits + d_bottom.hits) / double(d_values);
        return share >= least_share ? share : 0;
    }

private:
    struct rail {
        float level = -INFINITY;
        uint64_t hits = 0;

        void add(float value) {
            // Zeros are silence, and never count as clipped.
            if (value >= level && value != 0) {
                hits = value > level ? 1 : hits + 1;
                level = value;
            }
        }
    };

    rail d_top, d_bottom;
    uint64_t d_values = 0;
};

} // namespace gr::pmod3d
