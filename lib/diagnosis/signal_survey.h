// Watches a receiver's input for problems in the samples themselves, such as clipping or a dead
// channel.
//
// The survey must cost little compared with the receiver. So it measures only the power of every
// sample, and stores the strongest "excerpt" (a run of about 2^18 samples) for a closer analysis on
// demand. That excerpt is the most likely to hold a signal.
#pragma once

#include "diagnosis/apparent_signal.h"
#include "diagnosis/clipping_meter.h"
#include "diagnosis/problem.h"

namespace gr::pmod3d {

class signal_survey {
public:
    /// Adds `count` input samples. If `is_decoding` is true, frames are passing, and only clipping
    /// is checked.
    void add(dual_view samples, size_t count, bool is_decoding);

    problem_list clipping() const;
    /// Returns a problem if the samples are of no use at all: there are none, too many are not
    /// valid numbers, or all are zero.
    std::optional<problem> emptiness() const;
    /// Reports values that are not valid numbers, a dead channel, and a channel that is often near
    /// its peak value.
    problem_list level_problems() const;
    /// Returns the mean power of one channel (0 is H, 1 is V), in dBFS.
    double level_db(int branch) const;
    const std::optional<apparent_signal>& apparent();

private:
    struct excerpt {
        dual_samples samples;
        /// The excerpt's total energy, and the mean power of its strongest chunk.
        double energy = 0, top_power = 0;
    };

    double measure(dual_view samples, size_t count);
    void capture(dual_view samples, size_t count, double energy);
    const excerpt& loudest() const { return d_open.energy > d_kept.energy ? d_open : d_kept; }
    double share_at_peak(int branch) const;
    problem not_numbers(const char* advice) const;

    std::array<clipping_meter, branches> d_clipping;
    /// The number of samples that were added, and the number whose power was measured.
    uint64_t d_added = 0, d_measured = 0;
    uint64_t d_unusable_values = 0;
    std::array<double, branches> d_energy{};
    /// The strongest complete excerpt so far, and the excerpt that is being captured.
    excerpt d_kept, d_open;
    /// The cached result of apparent(), with the energy of the excerpt from which it was computed.
    std::pair<double, std::optional<apparent_signal>> d_apparent;
};

} // namespace gr::pmod3d
