// The course of each branch's carrier through a frame, where that is too much for the channel
// tracker: a frequency that drifts fast, or two tuners that are a little apart.
#pragma once

#include "sync/references.h"

namespace gr::pmod3d {

/// In radians and symbols.
struct carrier_path {
    /// The frequencies are those at this symbol.
    double middle = 0;
    std::array<double, branches> frequencies{};
    double drift = 0;
    /// The standard deviation of gap().
    double gap_deviation = 0;

    double gap() const { return frequencies[1] - frequencies[0]; }
    double frequency() const { return (frequencies[0] + frequencies[1]) / 2; }
    /// From the middle to `time`.
    double phase(int branch, double time) const {
        return (time - middle) * (frequencies[branch] + drift * (time - middle) / 2);
    }
    /// Whether it strays far enough from one steady carrier to be worth undoing.
    bool is_bent() const;
    /// With what was measured behind another path of the same frame.
    carrier_path after(const carrier_path& other) const;
};

/// From the matched filter's output for each symbol of the frame.
carrier_path follow_carrier(dual_view received, const references& known);

} // namespace gr::pmod3d
