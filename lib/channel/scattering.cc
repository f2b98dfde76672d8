#include "channel/scattering.h"

namespace gr::pmod3d {

scattering::scattering(std::mt19937_64& random) : d_waves(matrix2().size() * waves_per_gain) {
    std::uniform_real_distribution<double> uniform;
    const double size = 1 / std::sqrt(double(waves_per_gain));
    for (size_t i = 0; i < d_waves.size(); ++i) {
        // One random direction in each of the equal sectors approximates the spectrum with few
        // waves.
        const double direction =
            pi * (double(i % waves_per_gain) + uniform(random)) / waves_per_gain;
        d_waves[i] = {std::cos(direction), std::polar(size, 2 * pi * uniform(random))};
    }
}

void scattering::advance(double cycles) {
    if (cycles != d_cycles)
        for (wave& each : d_waves)
            each.rotation = std::polar(1.0, 2 * pi * cycles * each.direction_cosine);
    d_cycles = cycles;
    for (wave& each : d_waves)
        each.value = times(each.value, each.rotation);
}

matrix2 scattering::gains() const {
    matrix2 sums{};
    for (size_t i = 0; i < d_waves.size(); ++i)
        sums[i / waves_per_gain] += d_waves[i].value;
    return sums;
}

} // namespace gr::pmod3d
