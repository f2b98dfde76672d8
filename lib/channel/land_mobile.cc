#include "channel/land_mobile.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// A span lasts at most longest_span samples, and at most share_of_period times the time scale of
/// the fastest random process.
constexpr double longest_span = 256, share_of_period = 0.01;

/// The square root of the matrix with 1 on its diagonal, and `correlation` off it.
matrix2 correlating(double correlation) {
    const double sum = std::sqrt(1 + correlation);
    const double difference = std::sqrt(1 - correlation);
    const double own = (sum + difference) / 2;
    const double other = (sum - difference) / 2;
    return {own, other, other, own};
}

} // namespace

land_mobile::land_mobile(const radio_settings& settings, uint64_t seed)
    : d_settings(settings), d_random(seed), d_scattering(d_random), d_shadow(d_normal(d_random)),
      d_is_blocked(d_uniform(d_random) < settings.blocked_share), d_to(matrix()) {}

matrix2 land_mobile::scatter() const {
    const matrix2 gains = d_scattering.gains();
    if (!d_settings.scatter_xpd_db)
        return scaled(identity_matrix, gains[0]);
    const matrix2 root = correlating(d_settings.scatter_correlation);
    const auto [hh, hv, vh, vv] = multiply(root, multiply(gains, root));
    const double crossed_share = 1 / (1 + std::pow(10, *d_settings.scatter_xpd_db / 10));
    const double kept = std::sqrt(1 - crossed_share);
    const double crossed = std::sqrt(crossed_share);
    return {kept * hh, crossed * hv, crossed * vh, kept * vv};
}

double land_mobile::shadow() const {
    if (d_is_blocked)
        return amplitude_of(d_settings.blocked_shadowing_db * d_shadow -
                            d_settings.blocked_loss_db);
    return amplitude_of(d_settings.shadowing_db * d_shadow);
}

matrix2 land_mobile::matrix() const {
    const double scattered_share = 1 / (1 + std::pow(10, d_settings.rician_k_db / 10));
    const matrix2 direct = scaled(identity_matrix, std::sqrt(1 - scattered_share) * shadow());
    return add(direct, scatter(), std::sqrt(scattered_share));
}

void land_mobile::advance(double seconds) {
    const radio_settings& s = d_settings;
    d_scattering.advance(s.doppler_hz * seconds);

    const double kept = std::exp(-seconds / s.shadowing_seconds);
    d_shadow = kept * d_shadow + std::sqrt(1 - kept * kept) * d_normal(d_random);

    // Redrawing the state at this rate gives the blocked state its configured share of the time and
    // its mean duration.
    const double draws = seconds / (s.blocked_seconds * (1 - s.blocked_share));
    if (d_uniform(d_random) < -std::expm1(-draws) || s.blocked_share == 0)
        d_is_blocked = d_uniform(d_random) < s.blocked_share;
}

void land_mobile::begin_span() {
    const radio_settings& s = d_settings;
    const double quickest_hz =
        std::max({s.doppler_hz, 1 / s.shadowing_seconds, 1 / s.blocked_seconds});
    d_span = size_t(std::clamp(share_of_period * s.sample_rate / quickest_hz, 1.0, longest_span));
    d_within_span = 0;
    advance(double(d_span) / s.sample_rate);
    d_from = d_to;
    d_to = matrix();
}

void land_mobile::apply(cfloat* h, cfloat* v, size_t count) {
    for (size_t i = 0; i < count; ++i) {
        if (d_within_span == d_span)
            begin_span();
        const double progress = double(d_within_span++) / double(d_span);
        const matrix2 now = add(d_from, subtract(d_to, d_from), progress);
        const jones_vector faded = multiply(now, jones_vector{h[i], v[i]});
        h[i] = cfloat(faded[0]);
        v[i] = cfloat(faded[1]);
    }
}

} // namespace gr::pmod3d
