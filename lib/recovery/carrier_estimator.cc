// Keeps the front end tuned to a moving carrier, using the frequency measured on a frame's header.
#include "recovery/estimator.h"

namespace gr::pmod3d {

corrections retuned(corrections wanted, const branch_offsets& offsets, const input_rate& rate) {
    for (int branch = 0; branch < branches; ++branch) {
        const double moved = std::remainder(offsets[branch] - wanted.offsets[branch], 1);
        std::vector<spur> kept;
        for (const spur& each : wanted.spurs[branch]) {
            const double frequency = each.frequency - moved * rate.step();
            if (rate.step() == 1 || std::abs(frequency) < 0.5)
                kept.push_back({std::remainder(frequency, 1), each.level});
        }
        wanted.spurs[branch] = kept;
        wanted.offsets[branch] = std::remainder(offsets[branch], 1);
    }
    return wanted;
}

proposals estimate_carrier(evidence& seen) {
    // In symbol rates. Beyond this carrier offset, the resampler's filter attenuates the signal's
    // edge.
    constexpr double drooping_offset = 0.06;
    const input_rate& rate = seen.source.rate();
    if (!seen.asked.suspect || seen.current.offsets != seen.source.in_use().offsets)
        return {};
    const frame_place& place = seen.asked.suspect->place;
    const double away = place.lock.frequency / (2 * pi);
    if (!place.is_far_off() && (rate.step() == 1 || std::abs(away) < drooping_offset))
        return {};
    branch_offsets offsets = seen.current.offsets;
    for (int branch = 0; branch < branches; ++branch)
        offsets[branch] += (seen.current.swapped[branch] ? -away : away) / rate.samples_per_symbol;
    return {{retuned(seen.current, offsets, rate), place.is_far_off()}};
}

} // namespace gr::pmod3d
