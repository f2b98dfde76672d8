#include "recovery/branch_frames.h"

#include <cmath>

namespace gr::pmod3d {

branch_frames::branch_frames(const sample_window& window, size_t most)
    : d_frames{detect_frames(window, 0, most), detect_frames(window, 1, most)} {}

std::array<bool, branches> branch_frames::swapped(std::array<bool, branches> assumed) const {
    for (int branch = 0; branch < branches; ++branch)
        if (!d_frames[branch].empty())
            assumed[branch] = d_frames[branch].back().is_swapped;
    return assumed;
}

std::vector<std::pair<detection, detection>> branch_frames::pairs(int64_t delay,
                                                                  double reach) const {
    std::vector<std::pair<detection, detection>> found;
    for (const detection& h : d_frames[0])
        for (const detection& v : d_frames[1])
            if (h.word == v.word && std::abs(v.lock.start - h.lock.start - double(delay)) < reach)
                found.emplace_back(h, v);
    return found;
}

std::optional<double> branch_frames::delay_near(int64_t delay, double reach) const {
    const auto found = pairs(delay, reach);
    if (found.empty())
        return std::nullopt;
    const auto& [h, v] = found.front();
    return v.lock.start - h.lock.start;
}

std::optional<double> branch_frames::tuner_gap(int64_t delay, double reach) const {
    const auto found = pairs(delay, reach);
    double total = 0;
    for (const auto& [h, v] : found)
        total += tuner_gap_between(h, v);
    return found.empty() ? std::nullopt : std::optional(total / double(found.size()));
}

double tuner_gap_between(const detection& h, const detection& v) {
    const auto as_sent = [](const detection& seen) {
        return seen.is_swapped ? -seen.lock.frequency : seen.lock.frequency;
    };
    return as_sent(v) - as_sent(h);
}

} // namespace gr::pmod3d
