// A measured channel matrix H as a function of time, which the channel model replays.
#pragma once

#include "kernels/algebra.h"

#include <memory>
#include <vector>

namespace gr::pmod3d {

/// H is interpolated linearly between the matrices. At its end the trace plays backwards, then
/// forwards again, and so on. This avoids a jump, and gives every part of the trace equal time.
/// Copies share their data.
class channel_trace {
public:
    /// `times` are in seconds, and must begin at 0 and increase. There is one matrix for each time.
    channel_trace(std::vector<double> times, std::vector<matrix2> matrices);

    const std::vector<double>& times() const { return d_data->times; }
    const std::vector<matrix2>& matrices() const { return d_data->matrices; }

    /// Returns the same trace, with playback starting `seconds` into it.
    channel_trace starting_at(double seconds) const;
    matrix2 at(double seconds) const;
    /// Multiplies the samples by H in place. `first` is the stream index of the first sample.
    void apply(uint64_t first, double sample_rate, cfloat* h, cfloat* v, size_t count) const;

private:
    struct data {
        std::vector<double> times;
        std::vector<matrix2> matrices;
    };

    /// `segment` is the index of the last matrix before that time. The caller passes a guess, which
    /// is corrected if it is wrong.
    matrix2 at(double seconds, size_t& segment) const;

    std::shared_ptr<const data> d_data;
    double d_start = 0;
};

} // namespace gr::pmod3d
