#include "channel/power_probe.h"

#include <algorithm>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

constexpr size_t enough_windows = 32;
/// The probe stops after this many samples, which limits its memory to 128 MB.
constexpr size_t most_samples = 1 << 23;

} // namespace

bool power_probe::hold(dual_view samples, size_t count, double samples_per_symbol) {
    for (int branch = 0; branch < branches; ++branch) {
        std::vector<cfloat>& held = d_held.branch(branch);
        held.insert(held.end(), samples.branch(branch), samples.branch(branch) + count);
    }
    // Measuring stops at the end of a window, so that the result does not depend on how the stream
    // is split into calls.
    const size_t window = level_meter::window_samples(samples_per_symbol);
    while (d_measured < d_held.size()) {
        const size_t size = std::min(d_held.size() - d_measured, window - d_measured % window);
        d_meter.add(dual_view(d_held) + d_measured, size, samples_per_symbol);
        d_measured += size;
        const bool is_full = d_measured >= most_samples && d_measured % window == 0;
        if (d_meter.active_windows() >= enough_windows || is_full)
            return true;
    }
    return false;
}

double power_probe::power() const {
    if (d_meter.power() == 0)
        throw std::invalid_argument("`signal_power` cannot be measured, as the first " +
                                    std::to_string(d_measured) +
                                    " samples are silent. Give it as a number");
    return d_meter.power();
}

} // namespace gr::pmod3d
