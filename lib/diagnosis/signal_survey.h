// Watches a receiver's input for what is wrong with the samples themselves.
//
// It must cost little beside the receiver. So it measures only the power of every sample, and keeps
// the loudest stretch, which is the likeliest to hold a signal, for a closer look on demand.
#pragma once

#include "diagnosis/apparent_signal.h"
#include "diagnosis/clipping_meter.h"
#include "diagnosis/problem.h"

namespace gr::pmod3d {

class signal_survey {
public:
    /// Once frames are decoded, it only looks for clipping.
    void add(dual_view samples, size_t count, bool is_decoding);

    problem_list clipping() const;
    /// Why the samples say nothing at all, if that is so.
    std::optional<problem> emptiness() const;
    /// Values that are no numbers, a dead channel, and one that is mostly at its peak.
    problem_list level_problems() const;
    double level_db(int branch) const;
    const std::optional<apparent_signal>& apparent();

private:
    struct excerpt {
        dual_samples samples;
        /// The sum, and the mean of the loudest piece.
        double energy = 0, top_power = 0;
    };

    double measure(dual_view samples, size_t count);
    void capture(dual_view samples, size_t count, double energy);
    const excerpt& loudest() const { return d_open.energy > d_kept.energy ? d_open : d_kept; }
    double share_at_peak(int branch) const;
    problem not_numbers(const char* advice) const;

    std::array<clipping_meter, branches> d_clipping;
    /// All that were added, and those of them that were measured.
    uint64_t d_added = 0, d_measured = 0;
    uint64_t d_unusable_values = 0;
    std::array<double, branches> d_energy{};
    /// The loudest so far, and the one that is being captured.
    excerpt d_kept, d_open;
    /// Of the excerpt that had this energy.
    std::pair<double, std::optional<apparent_signal>> d_apparent;
};

} // namespace gr::pmod3d
