#include "modem/peak_limiter.h"

#include "dsp/pulse.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr float full_scale = 1;

/// The loop counts instead of exiting early, so that it vectorises.
bool is_within(const std::vector<cfloat>& run, float limit) {
    const auto* parts = reinterpret_cast<const float*>(run.data());
    int within = 0;
    for (size_t i = 0; i < 2 * run.size(); ++i)
        within += std::abs(parts[i]) <= limit ? 1 : 0;
    return size_t(within) == 2 * run.size();
}

bool is_finite(cfloat x) { return std::isfinite(x.real()) && std::isfinite(x.imag()); }

/// Clips I and Q to the limit. Returns whether that changed the value.
bool clip(cfloat& x, float limit) {
    const cfloat before = x;
    x = {std::clamp(x.real(), -limit, limit), std::clamp(x.imag(), -limit, limit)};
    return x != before;
}

limited_symbols limit_pairs(dual_samples& pairs, float limit) {
    limited_symbols found;
    if (is_within(pairs.h, limit) && is_within(pairs.v, limit))
        return found;
    for (size_t n = 0; n < pairs.size(); ++n) {
        if (!is_finite(pairs.h[n]) || !is_finite(pairs.v[n])) {
            pairs.set(n, {});
            ++found.not_finite;
        }
        const bool is_h_clipped = clip(pairs.h[n], limit);
        const bool is_v_clipped = clip(pairs.v[n], limit);
        found.clipped += is_h_clipped || is_v_clipped ? 1 : 0;
    }
    return found;
}

} // namespace

limited_symbols limit_symbols(dual_samples& symbols) {
    return limit_pairs(symbols, float(full_scale / (transmit_gain * usual_pulse(0))));
}

size_t limit_samples(dual_samples& samples) {
    return (limit_pairs(samples, full_scale).clipped + 1) / 2;
}

void clip_to_full_scale(cfloat* samples, size_t count) {
    auto* parts = reinterpret_cast<float*>(samples);
    for (size_t i = 0; i < 2 * count; ++i)
        parts[i] = std::clamp(parts[i], -full_scale, full_scale);
}

} // namespace gr::pmod3d
