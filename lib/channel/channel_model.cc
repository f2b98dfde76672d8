#include "channel/channel_model.h"

namespace gr::pmod3d {
namespace {

constexpr double no_noise = INFINITY;

double amplitude_of(double decibels) { return std::pow(10, decibels / 20); }

symbol_channel antennas_of(double xpd_db, double pdl_db) {
    return {channel_matrix(xpd_db, pdl_db), no_noise, 0};
}

symbol_channel mixing_of(const radio_settings& s) {
    return {s.mixing, no_noise, 0, s.rotation, s.rotation_rate / s.samples_per_symbol()};
}

symbol_channel front_end_of(const radio_settings& s, double snr_db) {
    const double symbol_energy = transmit_gain * transmit_gain * s.samples_per_symbol();
    const double noise_offset_db = 10 * std::log10(symbol_energy) + s.gain_db;
    return {scaled(identity_matrix, amplitude_of(s.gain_db)), snr_db - noise_offset_db, s.seed};
}

} // namespace

channel_model::channel_model(const radio_settings& settings, fading_source fading)
    : d_settings(settings), d_antennas(antennas_of(settings.xpd_db, settings.pdl_db)),
      d_mixing(mixing_of(settings)), d_fading(std::move(fading)), d_oscillator(settings),
      d_front_end(front_end_of(settings, settings.snr_db)) {
    clear();
}

void channel_model::set_snr_db(double snr_db) {
    d_front_end = front_end_of(d_settings, snr_db);
    d_settings.snr_db = snr_db;
}

void channel_model::set_xpd_db(double xpd_db) {
    d_antennas = antennas_of(xpd_db, d_settings.pdl_db);
    d_settings.xpd_db = xpd_db;
}

void channel_model::set_pdl_db(double pdl_db) {
    d_antennas = antennas_of(d_settings.xpd_db, pdl_db);
    d_settings.pdl_db = pdl_db;
}

void channel_model::clear() {
    d_waiting.clear();
    if (paths::are_needed(d_settings))
        d_paths.emplace(d_settings);
}

void channel_model::push(dual_view samples, size_t count) {
    const size_t first = d_waiting.size();
    d_waiting.resize(first + count);
    cfloat* h = d_waiting.h.data() + first;
    cfloat* v = d_waiting.v.data() + first;
    d_antennas.apply(d_pushed, samples.h, samples.v, count, h, v);
    d_mixing.apply(d_pushed, h, v, count, h, v);
    d_pushed += count;

    if (d_fading) {
        d_gains.resize(count);
        d_fading(d_gains.data(), count);
        for (size_t i = 0; i < count; ++i) {
            h[i] *= d_gains[i];
            v[i] *= d_gains[i];
        }
    }
    if (d_paths) {
        d_paths->push(d_waiting, count);
        d_waiting.clear();
    }
}

void channel_model::flush() {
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
    d_oscillator.apply(h, v, count);
    d_front_end.apply(d_pulled, h, v, count, h, v);
    d_pulled += count;

    if (energy(d_settings.dc) > 0) {
        const double branch_level = amplitude_of(d_settings.gain_db) * transmit_gain / std::sqrt(2);
        for (int branch = 0; branch < branches; ++branch) {
            const cfloat dc(branch_level * d_settings.dc[branch]);
            for (size_t i = 0; i < count; ++i)
                out[branch][i] += dc;
        }
    }
}

double channel_model::output_time(double input_time) const {
    const double delay = d_settings.delay * d_settings.samples_per_symbol();
    return (input_time + delay) * (1 + d_settings.clock_ppm * 1e-6);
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
