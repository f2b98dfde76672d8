// All that the front end can do to its input.
#pragma once

#include "dsp/dual_samples.h"
#include "dsp/spur_search.h"

#include <tuple>

namespace gr::pmod3d {

/// For each branch, in cycles per input sample.
using branch_offsets = std::array<double, branches>;

/// In the order in which they act.
struct corrections {
    // These three act on the input at its own rate.
    /// The share of the samples that pulses were found to take. Unless it is 0, they are blanked,
    /// and a sample that is exactly 0 counts as lost.
    double pulse_share = 0;
    /// IQ imbalance: each sample x becomes x - image conj(x).
    std::array<cdouble, branches> iq_image{};
    branch_offsets offsets{};

    // These act on the tuned samples, of which a symbol has two.
    std::array<std::vector<spur>, branches> spurs{};
    std::array<bool, branches> swapped{};
    /// Of V behind H, in samples. The early branch is delayed.
    int64_t lag = 0;
    /// Of V's carrier over H's, in radians per symbol. V is moved.
    double tuner_gap = 0;

    // These are applied frame by frame.
    bool has_sender_skew = false;
    double clock_error = 0;
    /// Of the carrier, in radians per symbol squared.
    double drift = 0;

    bool has_blanks() const { return pulse_share > 0; }
    bool has_iq_imbalance() const { return iq_image[0] != 0.0 || iq_image[1] != 0.0; }
    bool change_tuned_samples() const {
        return !spurs[0].empty() || !spurs[1].empty() || swapped[0] || swapped[1] || lag != 0 ||
               tuner_gap != 0;
    }
    int64_t delay(int branch) const { return std::max<int64_t>(branch == 0 ? lag : -lag, 0); }

    bool tune_like(const corrections& other) const {
        return has_blanks() == other.has_blanks() && iq_image == other.iq_image &&
               offsets == other.offsets;
    }
    bool operator==(const corrections& other) const {
        const auto rest = [](const corrections& c) {
            return std::tie(c.spurs, c.swapped, c.lag, c.tuner_gap, c.has_sender_skew,
                            c.clock_error, c.drift);
        };
        return tune_like(other) && rest(*this) == rest(other);
    }
};

} // namespace gr::pmod3d
