#include "link/local_line.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {

local_line::totals local_line::totals::plus(const totals& other, double sign) const {
    return {weight + sign * other.weight, first + sign * other.first, second + sign * other.second,
            add(value, other.value, sign), add(moment, other.moment, sign)};
}

matrix2 local_line::totals::line_at(double time) const {
    const double centre = first / weight;
    // The constant holds the slope down where the samples span too little time to show one.
    const double reach = (time - centre) / (second - first * centre + 2e4);
    return add(scaled(value, 1 / weight - centre * reach), moment, reach);
}

local_line::totals local_line::window(size_t centre, size_t reach) const {
    return d_totals[std::min(centre + reach + 1, d_samples.size())].plus(
        d_totals[centre - std::min(centre, reach)], -1);
}

local_line::local_line(std::vector<matrix_sample> samples) : d_samples(std::move(samples)) {
    d_totals.reserve(d_samples.size() + 1);
    d_totals.push_back({});
    for (const auto& [time, weight, value] : d_samples)
        d_totals.push_back(
            d_totals.back().plus({weight, weight * time, weight * time * time,
                                  scaled(value, weight), scaled(value, weight * time)},
                                 1));
    double least = INFINITY;
    for (const size_t reach : {24, 8, 2}) {
        double misfit = 0;
        // The training would swamp the score, and cannot be predicted from one side.
        for (size_t i = 2; i < d_samples.size(); ++i) {
            const totals others = window(i, reach).plus(window(i, 0), -1);
            misfit += d_samples[i].weight *
                      energy(add(others.line_at(d_samples[i].time), d_samples[i].value, -1));
        }
        if (d_reach != 0 && !(misfit < 0.95 * least))
            break;
        least = misfit, d_reach = reach;
    }
}

matrix2 local_line::at(double time) const {
    const auto next =
        std::partition_point(d_samples.begin(), d_samples.end() - 1,
                             [&](const matrix_sample& s) { return s.time < time - 64; });
    return window(next - d_samples.begin(), d_reach).line_at(time);
}

} // namespace gr::pmod3d
