#include "channel/channel_model.h"

#include "channel/distortion.h"

#include <utility>

namespace gr::pmod3d {
namespace {

constexpr double no_noise = INFINITY;

double rotation_per_sample(const radio_settings& s) {
    return (s.rotation_rate + s.faraday_rad_per_s / s.symbol_rate) / s.samples_per_symbol();
}

symbol_channel front_end_of(const radio_settings& s) {
    const double symbol_energy = s.signal_power * s.samples_per_symbol();
    const double noise_offset_db = 10 * std::log10(symbol_energy) + s.gain_db;
    return {scaled(identity_matrix, amplitude_of(s.gain_db)), s.snr_db - noise_offset_db, s.seed};
}

} // namespace

channel_model::flat_stages::flat_stages(const radio_settings& s, double extra_rotation)
    : antennas(channel_matrix(s.xpd_db, s.pdl_db), no_noise, 0, s.rotation + extra_rotation,
               rotation_per_sample(s)),
      mixing(s.mixing, no_noise, 0), front_end(front_end_of(s)) {}

channel_model::channel_model(const radio_settings& settings)
    : d_settings(settings), d_flat(settings, 0) {
    configure(settings);
}

void channel_model::configure(radio_settings settings) {
    checked_signal_power(settings.signal_power);
    if (settings.measures_power)
        settings.signal_power = d_measured_power.value_or(settings.signal_power);
    const double slower_by = rotation_per_sample(d_settings) - rotation_per_sample(settings);
    const double extra_rotation = d_extra_rotation + slower_by * double(d_pushed);
    d_flat = {settings, extra_rotation};
    d_extra_rotation = extra_rotation;
    if (!settings.measures_power)
        d_measured_power.reset();
    configure_fading(settings);
    d_settings = settings;
    configure_paths();
    configure_oscillators();
}

void channel_model::configure_fading(const radio_settings& settings) {
    if (!settings.has_scattering() && !settings.has_shadowing())
        d_fading.reset();
    else if (d_fading && settings.fading_seed == d_settings.fading_seed)
        d_fading->configure(settings);
    else
        d_fading.emplace(settings, settings.fading_seed);
}

void channel_model::configure_oscillators() {
    const radio_settings& s = d_settings;
    const double rate = s.sample_rate;
    std::optional<satellite_pass> pass;
    if (s.pass_carrier_hz > 0)
        pass.emplace(s.pass_carrier_hz, s.pass_height_km, s.pass_elevation, s.pass_start);
    d_common_oscillator.configure({s.cfo_hz / rate, s.drift_hz_per_s / (rate * rate),
                                   s.linewidth_hz / rate, ~s.seed, pass, rate});
    for (int branch = 0; branch < branches; ++branch) {
        const double offset_hz = branch == 0 ? 0 : s.branch_cfo_hz;
        const uint64_t seed = ~s.seed ^ (uint64_t(branch + 1) << 61);
        d_branch_oscillators[branch].configure(
            {offset_hz / rate, 0, s.branch_linewidth_hz / rate, seed});
    }
}

void channel_model::configure_paths() {
    if (d_paths)
        return d_paths->configure(d_settings);
    if (!paths::are_needed(d_settings))
        return;
    d_paths.emplace(d_settings, d_pulled - d_stream_start);
    d_paths->push(d_waiting, d_waiting.size());
    d_waiting.clear();
}

void channel_model::clear() {
    d_probe = {};
    d_level = {};
    d_waiting.clear();
    d_paths.reset();
    d_stream_start = d_pulled;
    configure_paths();
}

void channel_model::push(dual_view samples, size_t count) {
    if (d_settings.measures_power && !d_measured_power) {
        if (d_probe.hold(samples, count, d_settings.samples_per_symbol()))
            release_probed();
        return;
    }
    release_probed();
    send(samples, count);
}

void channel_model::release_probed() {
    if (d_probe.held().size() == 0)
        return;
    const power_probe probe = std::exchange(d_probe, {});
    if (d_settings.measures_power) {
        d_measured_power = checked_signal_power(probe.power());
        configure(d_settings);
    }
    send(probe.held(), probe.held().size());
}

void channel_model::send(dual_view samples, size_t count) {
    if (d_settings.depends_on_level())
        d_level.add(samples, count, d_settings.samples_per_symbol(), d_settings.signal_power);
    const size_t first = d_waiting.size();
    d_waiting.resize(first + count);
    cfloat* h = d_waiting.h.data() + first;
    cfloat* v = d_waiting.v.data() + first;
    if (d_settings.amplifier != amplifier_kind::linear) {
        std::copy_n(samples.h, count, h);
        std::copy_n(samples.v, count, v);
        amplify(d_settings, h, count);
        amplify(d_settings, v, count);
        samples = {h, v};
    }
    d_flat.antennas.apply(d_pushed, samples.h, samples.v, count, h, v);
    if (d_fading)
        d_fading->apply(h, v, count);
    if (d_settings.trace)
        d_settings.trace->apply(d_pushed, d_settings.sample_rate, h, v, count);
    d_flat.mixing.apply(d_pushed, h, v, count, h, v);
    d_pushed += count;
    if (d_paths) {
        d_paths->push(d_waiting, count);
        d_waiting.clear();
    }
}

void channel_model::flush() {
    release_probed();
    if (d_paths)
        d_paths->flush();
}

size_t channel_model::available() const {
    return d_paths ? d_paths->available() : d_waiting.size();
}

void channel_model::pull(size_t count, cfloat* h, cfloat* v) {
    cfloat* const out[branches] = {h, v};
    if (d_paths) {
        d_paths->pull(count, h, v);
    } else {
        for (int branch = 0; branch < branches; ++branch) {
            std::vector<cfloat>& waiting = d_waiting.branch(branch);
            std::copy_n(waiting.begin(), count, out[branch]);
            waiting.erase(waiting.begin(), waiting.begin() + std::ptrdiff_t(count));
        }
    }
    d_common_oscillator.apply(h, v, count);
    for (int branch = 0; branch < branches; ++branch)
        d_branch_oscillators[branch].apply(out[branch], count);
    d_flat.front_end.apply(d_pulled, h, v, count, h, v);
    d_pulled += count;
    for (int branch = 0; branch < branches; ++branch) {
        add_dc(branch, out[branch], count);
        digitize(d_settings, out[branch], count);
    }
}

void channel_model::add_dc(int branch, cfloat* samples, size_t count) const {
    if (d_settings.dc[branch] == 0.0)
        return;
    const cfloat dc(amplitude_of(d_settings.gain_db) * d_settings.branch_level() *
                    d_settings.dc[branch]);
    for (size_t i = 0; i < count; ++i)
        samples[i] += dc;
}

double channel_model::input_excess_db() const {
    return 10 * std::log10(d_level.power() / d_settings.signal_power);
}

double channel_model::output_time(double input_time) const {
    return d_paths ? d_paths->output_time(input_time) : input_time;
}

dual_samples pass_through(channel_model channel, dual_view samples, size_t count) {
    channel.push(samples, count);
    channel.flush();
    dual_samples out;
    out.resize(channel.available());
    channel.pull(out.size(), out.h.data(), out.v.data());
    return out;
}

} // namespace gr::pmod3d
