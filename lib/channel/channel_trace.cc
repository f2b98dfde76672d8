#include "channel/channel_trace.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {

channel_trace::channel_trace(std::vector<double> times, std::vector<matrix2> matrices) {
    if (times.empty() || times.size() != matrices.size())
        throw std::invalid_argument("a trace needs one matrix for each of its times");
    for (const matrix2& matrix : matrices)
        require_finite(matrix, "trace");
    // A single matrix means a constant channel.
    if (times.size() == 1) {
        times.push_back(1);
        matrices.push_back(matrices.front());
    }
    d_data = std::make_shared<const data>(data{std::move(times), std::move(matrices)});
}

channel_trace channel_trace::starting_at(double seconds) const {
    channel_trace shifted = *this;
    shifted.d_start = seconds;
    return shifted;
}

matrix2 channel_trace::at(double seconds) const {
    size_t segment = 0;
    return at(seconds, segment);
}

matrix2 channel_trace::at(double seconds, size_t& segment) const {
    const auto& [times, matrices] = *d_data;
    const double period = 2 * times.back();
    const double played = seconds + d_start;
    const double time = std::abs(played - period * std::round(played / period));
    if (time < times[segment] || time >= times[segment + 1])
        segment = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin() - 1;
    const double progress = (time - times[segment]) / (times[segment + 1] - times[segment]);
    return add(matrices[segment], subtract(matrices[segment + 1], matrices[segment]), progress);
}

void channel_trace::apply(uint64_t first, double sample_rate, cfloat* h, cfloat* v,
                          size_t count) const {
    size_t segment = 0;
    for (size_t i = 0; i < count; ++i) {
        const matrix2 now = at(double(first + i) / sample_rate, segment);
        const jones_vector faded = multiply(now, jones_vector{h[i], v[i]});
        h[i] = cfloat(faded[0]);
        v[i] = cfloat(faded[1]);
    }
}

} // namespace gr::pmod3d
