// The settings with which the receiver compensates impairments of its input. The estimators in
// lib/recovery choose them. A "branch" is one of the two receive channels: 0 is H and 1 is V.
#pragma once

#include "dsp/dual_samples.h"
#include "dsp/spur_search.h"

#include <tuple>

namespace gr::pmod3d {

/// The frequency to which each branch is tuned, relative to the centre of the input band, in cycles
/// per input sample.
using branch_offsets = std::array<double, branches>;

/// The members are listed in the order in which they are applied.
struct corrections {
    // The first three are applied at the input's own sample rate.
    /// The fraction of the samples that were found to be impulsive noise. If it is above 0, pulses
    /// are blanked (set to zero), and any sample that is exactly 0 counts as lost.
    double pulse_share = 0;
    /// The IQ imbalance of each branch. The correction replaces each sample x by
    /// x - iq_image conj(x).
    std::array<cdouble, branches> iq_image{};
    branch_offsets offsets{};

    // These are applied to the "tuned" samples, which have been resampled to two per symbol.
    std::array<std::vector<spur>, branches> spurs{};
    /// Whether each branch has I and Q swapped, which is corrected by conjugating it.
    std::array<bool, branches> swapped{};
    /// The delay of V behind H, in tuned samples. It is corrected by delaying the earlier branch.
    int64_t lag = 0;
    /// V's carrier frequency minus H's, in radians per symbol. It is corrected by shifting V.
    double tuner_gap = 0;

    // These are applied to each frame separately, after the front end: a delay between the
    // transmitter's channels, the relative error of the sample clock, and the carrier's drift.
    bool has_sender_skew = false;
    double clock_error = 0;
    /// The rate of change of the carrier frequency, in radians per symbol squared.
    double drift = 0;

    bool has_blanks() const { return pulse_share > 0; }
    bool has_iq_imbalance() const { return iq_image[0] != 0.0 || iq_image[1] != 0.0; }
    bool change_tuned_samples() const {
        return !spurs[0].empty() || !spurs[1].empty() || swapped[0] || swapped[1] || lag != 0 ||
               tuner_gap != 0;
    }
    /// Returns the delay that the correction adds to `branch`, in tuned samples.
    int64_t delay(int branch) const { return std::max<int64_t>(branch == 0 ? lag : -lag, 0); }

    /// Returns whether both sets of corrections give the same tuned samples.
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
