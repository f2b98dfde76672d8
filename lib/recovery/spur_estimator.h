// Finds the spurs that are still in the corrected samples, and measures them in the input.
#pragma once

#include "input/corrector.h"

namespace gr::pmod3d {

/// Whether one of the spurs is strong enough to hide preambles.
bool has_strong_spur(const corrections& wanted);

class spur_estimator {
public:
    /// Replaces the spurs of each branch that has a line left in `corrected`. Returns whether there
    /// are new ones.
    bool renew(const sample_window& input, const sample_window& corrected, corrections& wanted);
    /// The input from `first` on, with only the spurs taken out. Valid until the next call.
    sample_window without_spurs(const corrections& wanted, const sample_window& input,
                                int64_t first);

private:
    spur_search d_search;
    sample_buffer d_cleaned;
};

} // namespace gr::pmod3d
