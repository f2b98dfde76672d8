#include "channel/paths.h"

#include <tuple>

namespace gr::pmod3d {

bool paths::are_needed(const radio_settings& settings) {
    return settings.delay != 0 || settings.skew != 0 || settings.echo != 0.0 ||
           settings.clock_ppm != 0;
}

paths::paths(const radio_settings& settings, uint64_t passed)
    : d_settings(settings), d_pulled(passed), d_changed_at(passed), d_changed_time(double(passed)),
      d_history_start(passed) {
    lay_out();
}

void paths::configure(const radio_settings& settings) {
    const auto own_part = [](const radio_settings& s) {
        return std::tuple(s.delay, s.skew, s.echo, s.echo_delay, s.clock_ppm,
                          s.samples_per_symbol());
    };
    if (own_part(settings) == own_part(d_settings))
        return;
    d_changed_time = next_time();
    d_changed_at = d_pulled;
    d_settings = settings;
    lay_out();
}

void paths::lay_out() {
    const radio_settings& s = d_settings;
    const double into_history = d_changed_time - double(d_history_start);
    d_paths.clear();
    for (const bool is_echo : {false, true}) {
        if (is_echo && s.echo == 0.0)
            break;
        for (int branch = 0; branch < branches; ++branch) {
            // A skew of either sign is made by delaying one branch, because no branch can be
            // advanced.
            const double skew = std::max(branch == 0 ? -s.skew : s.skew, 0.0);
            const double symbols = s.delay + skew + (is_echo ? s.echo_delay : 0);
            const double delay = symbols * s.samples_per_symbol();
            d_paths.push_back({branch, is_echo, delay, resampler(step(), delay - into_history)});
            d_paths.back().stream.push(d_history.branch(branch).data(), d_history.size());
        }
    }
}

double paths::longest_delay() const {
    double longest = 0;
    for (const path& each : d_paths)
        longest = std::max(longest, each.delay);
    return longest;
}

void paths::push(dual_view samples, size_t count) {
    constexpr double spare_history = 4096;
    const double needed_from = next_time() - longest_delay() - spare_history;
    const auto spent =
        size_t(std::clamp(needed_from - double(d_history_start), 0.0, double(d_history.size())));
    // Old samples are erased only when they fill half of the buffer, so that each sample is moved
    // about once.
    const size_t dropped = 2 * spent >= d_history.size() ? spent : 0;
    d_history_start += dropped;
    for (int branch = 0; branch < branches; ++branch) {
        std::vector<cfloat>& kept = d_history.branch(branch);
        kept.erase(kept.begin(), kept.begin() + std::ptrdiff_t(dropped));
        kept.insert(kept.end(), samples.branch(branch), samples.branch(branch) + count);
    }
    for (path& each : d_paths)
        each.stream.push(samples.branch(each.branch), count);
}

void paths::flush() {
    const double longest = longest_delay();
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
    const cfloat echo(d_settings.echo);
    d_pulled += count;
    for (path& each : d_paths) {
        cfloat* out = each.branch == 0 ? h : v;
        if (!each.is_echo) {
            each.stream.pull(count, out);
            continue;
        }
        d_scratch.resize(count);
        each.stream.pull(count, d_scratch.data());
        for (size_t i = 0; i < count; ++i)
            out[i] += echo * d_scratch[i];
    }
}

double paths::output_time(double input_time) const {
    const double delay = d_settings.delay * d_settings.samples_per_symbol();
    return double(d_changed_at) + (input_time + delay - d_changed_time) / step();
}

} // namespace gr::pmod3d
