#include "channel/paths.h"

namespace gr::pmod3d {

bool paths::are_needed(const radio_settings& settings) {
    return settings.delay != 0 || settings.skew != 0 || settings.echo != 0.0 ||
           settings.clock_ppm != 0;
}

paths::paths(const radio_settings& settings) : d_echo(settings.echo) {
    const double step = 1 / (1 + settings.clock_ppm * 1e-6);
    for (const bool is_echo : {false, true}) {
        if (is_echo && settings.echo == 0.0)
            break;
        for (int branch = 0; branch < branches; ++branch) {
            // A skew of either sign delays one branch, as nothing can arrive early.
            const double skew = std::max(branch == 0 ? -settings.skew : settings.skew, 0.0);
            const double symbols = settings.delay + skew + (is_echo ? settings.echo_delay : 0);
            const double delay = symbols * settings.samples_per_symbol();
            d_paths.push_back({branch, is_echo, delay, resampler(step, delay)});
        }
    }
}

void paths::push(dual_view samples, size_t count) {
    for (path& each : d_paths)
        each.stream.push(samples.branch(each.branch), count);
}

void paths::flush() {
    double longest = 0;
    for (const path& each : d_paths)
        longest = std::max(longest, each.delay);
    for (path& each : d_paths)
        each.stream.flush(size_t(std::ceil(longest - each.delay)));
}

size_t paths::available() const {
    size_t least = SIZE_MAX;
    for (const path& each : d_paths)
        least = std::min(least, each.stream.available());
    return least;
}

void paths::pull(size_t count, cfloat* h, cfloat* v) {
    for (path& each : d_paths) {
        cfloat* out = each.branch == 0 ? h : v;
        if (!each.is_echo) {
            each.stream.pull(count, out);
            continue;
        }
        d_scratch.resize(count);
        each.stream.pull(count, d_scratch.data());
        for (size_t i = 0; i < count; ++i)
            out[i] += d_echo * d_scratch[i];
    }
}

} // namespace gr::pmod3d
