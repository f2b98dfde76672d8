// What a receiving block has counted, undone and diagnosed, for any thread to read. It logs each
// kind of problem once, while the block runs.
#pragma once

#include "diagnosis/diagnosis.h"

#include <gnuradio/logger.h>

namespace gr::pmod3d {

class reception_status {
public:
    reception_status(const diagnosis& diagnosed, input_corrections corrected, double sample_rate);

    /// After each piece of work, which took so many more samples.
    void update(gr::logger& log, const frame_counts& counts, const input_corrections& corrected,
                uint64_t samples, bool has_ended);

    /// Those of a kind that has not been logged yet.
    void log_new(gr::logger& log, const problem_list& problems);

    frame_counts counts() const;
    input_corrections corrections() const;
    std::vector<std::string> problems() const;

private:
    const diagnosis& d_diagnosis;
    /// Between looks at what is measured, and since the last one.
    double d_interval, d_samples = 0;
    std::set<std::string> d_logged;

    mutable std::mutex d_mutex;
    frame_counts d_counts;
    input_corrections d_corrected;
};

} // namespace gr::pmod3d
