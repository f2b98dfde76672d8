// A measured H against time, for the channel model to replay.
#pragma once

#include "kernels/algebra.h"

#include <memory>
#include <vector>

namespace gr::pmod3d {

/// H runs straight from each matrix to the next. At its end the trace plays backwards, and so on,
/// which makes no jump and gives each part the same share of the time. Copies share their data.
class channel_trace {
public:
    /// The times are in seconds. They begin at 0 and rise, and there is a matrix for each.
    channel_trace(std::vector<double> times, std::vector<matrix2> matrices);

    const std::vector<double>& times() const { return d_data->times; }
    const std::vector<matrix2>& matrices() const { return d_data->matrices; }

    /// The same trace, which begins so many seconds in.
    channel_trace starting_at(double seconds) const;
    matrix2 at(double seconds) const;
    /// In place, on the samples from the number `first` on.
    void apply(uint64_t first, double sample_rate, cfloat* h, cfloat* v, size_t count) const;

private:
    struct data {
        std::vector<double> times;
        std::vector<matrix2> matrices;
    };

    /// `segment` is the index of the matrix before that time. It is a guess, and is corrected.
    matrix2 at(double seconds, size_t& segment) const;

    std::shared_ptr<const data> d_data;
    double d_start = 0;
};

} // namespace gr::pmod3d
