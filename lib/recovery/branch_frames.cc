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

std::optional<double> branch_frames::delay_near(int64_t delay, double reach) const {
    for (const detection& h : d_frames[0])
        for (const detection& v : d_frames[1])
            if (h.word == v.word && std::abs(v.lock.start - h.lock.start - double(delay)) < reach)
                return v.lock.start - h.lock.start;
    return std::nullopt;
}

} // namespace gr::pmod3d
