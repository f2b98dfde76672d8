// Accumulates the span of a synchronizer's input that one message on its port "status" describes.
#pragma once

#include "diagnosis/problem.h"
#include "dsp/dual_samples.h"

#include <pmt/pmt.h>

#include <map>

namespace gr::pmod3d {

class status_window {
public:
    status_window(double symbol_rate, double sample_rate);

    void add(dual_view samples, size_t count);
    /// Notes the frame length. A window must hold a whole frame, or a link with long frames would
    /// seem dead.
    void note_frame(size_t symbols) { d_frame_symbols = double(symbols); }
    bool is_full() const;
    /// Returns the status message, and begins the next window.
    pmt::pmt_t close(const std::map<std::string, uint64_t>& counts, const problem_list& problems);

private:
    double d_sample_rate, d_samples_per_symbol;
    double d_frame_symbols = 0, d_samples = 0;
    std::array<double, branches> d_energy{};
};

} // namespace gr::pmod3d
