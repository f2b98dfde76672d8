// Holds a receiving block's frame counts, corrections and problems, for any thread to read. It also
// logs each kind of problem once, while the block runs.
#pragma once

#include "diagnosis/diagnosis.h"

#include <gnuradio/logger.h>

namespace gr::pmod3d {

class reception_status {
public:
    reception_status(const diagnosis& diagnosed, input_corrections corrected, double sample_rate);

    /// Call after each work call. `samples` is the number of input samples that the call took.
    void update(gr::logger& log, const frame_counts& counts, const input_corrections& corrected,
                uint64_t samples, bool has_ended);

    /// Logs each of the problems whose kind has not been logged yet.
    void log_new(gr::logger& log, const problem_list& problems);

    frame_counts counts() const;
    input_corrections corrections() const;
    std::vector<std::string> problems() const;

private:
    const diagnosis& d_diagnosis;
    /// The number of samples between two full diagnoses, and the number since the last one.
    double d_interval, d_samples = 0;
    std::set<std::string> d_logged;

    mutable std::mutex d_mutex;
    frame_counts d_counts;
    input_corrections d_corrected;
};

} // namespace gr::pmod3d
