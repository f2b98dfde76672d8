// Estimates the carrier phase of each branch (receive channel: 0 is H, 1 is V) over a whole frame.
// This handles two cases that the channel tracker cannot follow: a frequency that drifts quickly,
// and a small frequency difference between the two tuners. The model, or "path", is
//
//     phase(branch, t) = frequencies[branch] (t - middle) + drift (t - middle)^2 / 2
//
// where t counts symbols from the start of the frame. A grid search gives a first estimate, and a
// Kalman filter for each branch refines it on the frame's known symbols.
#pragma once

#include "sync/references.h"

namespace gr::pmod3d {

/// The parameters of the model above.
struct carrier_path {
    /// The time, in symbols, at which `frequencies` apply.
    double middle = 0;
    /// In radians per symbol.
    std::array<double, branches> frequencies{};
    /// The rate of change of both frequencies, in radians per symbol squared.
    double drift = 0;
    /// The standard deviation of gap(), in radians per symbol.
    double gap_deviation = 0;

    /// Returns V's frequency minus H's, in radians per symbol.
    double gap() const { return frequencies[1] - frequencies[0]; }
    double frequency() const { return (frequencies[0] + frequencies[1]) / 2; }
    /// Returns the phase advance from `middle` to symbol `time`, in radians.
    double phase(int branch, double time) const {
        return (time - middle) * (frequencies[branch] + drift * (time - middle) / 2);
    }
    /// Returns whether the path is worth compensating: whether the gap or the drift causes a phase
    /// error of more than 0.25 radians at the frame's ends.
    bool is_bent() const;
    /// Returns the sum of this path and `other`. Use it when this path was measured on the same
    /// frame after `other` had been removed.
    carrier_path after(const carrier_path& other) const;
};

/// Estimates the path from `received`, the matched filter's output for every symbol of the frame.
/// Returns a path of zeros if the estimate is implausibly large.
carrier_path follow_carrier(dual_view received, const references& known);

} // namespace gr::pmod3d
