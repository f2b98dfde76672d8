#include "link/impairments.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {

impairments::impairments(const impairment_settings& settings)
    : d_settings(settings),
      // The real part of this noise has the variance 2 pi linewidth.
      d_phase_steps({}, -10 * std::log10(4 * pi * settings.linewidth), ~settings.seed) {
    for (const double late : {0.0, settings.echo_delay}) {
        for (const double skew : {-settings.skew, settings.skew}) {
            d_delays.push_back(settings.delay + std::max(skew, 0.0) + late);
            d_paths.emplace_back(1 / (1 + settings.clock_error), d_delays.back());
        }
        if (settings.echo == 0.0)
            break;
    }
}

void impairments::push(const cfloat* h, const cfloat* v, size_t count) {
    for (size_t path = 0; path < d_paths.size(); ++path)
        d_paths[path].push(path % 2 ? v : h, count);
}

void impairments::flush() {
    const double longest = *std::max_element(d_delays.begin(), d_delays.end());
    for (size_t path = 0; path < d_paths.size(); ++path)
        d_paths[path].flush(size_t(std::ceil(longest - d_delays[path])));
}

size_t impairments::available() const {
    size_t least = SIZE_MAX;
    for (const resampler& path : d_paths)
        least = std::min(least, path.available());
    return least;
}

void impairments::pull(size_t count, cfloat* h, cfloat* v) {
    d_scratch.resize(count);
    for (size_t path = 0; path < d_paths.size(); ++path) {
        cfloat* out = path % 2 ? v : h;
        d_paths[path].pull(count, path < 2 ? out : d_scratch.h.data());
        for (size_t i = 0; path >= 2 && i < count; ++i)
            out[i] += cfloat(d_settings.echo) * d_scratch.h[i];
    }

    std::fill(d_scratch.h.begin(), d_scratch.h.end(), 0);
    if (d_settings.linewidth > 0)
        d_phase_steps.apply(d_index, d_scratch.h.data(), d_scratch.h.data(), count,
                            d_scratch.h.data(), d_scratch.v.data());
    d_angles.resize(count);
    for (size_t i = 0; i < count; ++i, ++d_index) {
        const auto n = double(int64_t(d_index));
        d_phase_noise += d_scratch.h[i].real() / (2 * pi);
        const double cycles = n * (d_settings.frequency + n * d_settings.drift / 2) + d_phase_noise;
        d_angles[i] = float(2 * pi * (cycles - double(int64_t(cycles))));
    }
    rotate(d_angles.data(), h, v, count, h, v);
}

} // namespace gr::pmod3d
