#include "channel/fading.h"

namespace gr::pmod3d {
namespace {

bool scatter_alike(const radio_settings& a, const radio_settings& b) {
    return a.rician_k_db == b.rician_k_db && a.fading_seed == b.fading_seed &&
           a.doppler_hz / a.sample_rate == b.doppler_hz / b.sample_rate;
}

} // namespace

void fading::configure(const radio_settings& settings) {
    const bool fades = settings.has_scattering() || settings.has_shadowing();
    const bool is_common = d_make_common && !settings.scatter_xpd_db && !settings.has_shadowing();

    if (!fades || !is_common)
        d_common = nullptr;
    else if (!d_common || !scatter_alike(settings, d_settings))
        d_common = d_make_common(settings);

    if (!fades || is_common)
        d_land_mobile.reset();
    else if (d_land_mobile && settings.fading_seed == d_settings.fading_seed)
        d_land_mobile->configure(settings);
    else
        d_land_mobile.emplace(settings, settings.fading_seed);
    d_settings = settings;
}

void fading::apply(cfloat* h, cfloat* v, size_t count) {
    if (d_land_mobile)
        d_land_mobile->apply(h, v, count);
    if (!d_common)
        return;
    d_gains.resize(count);
    d_common(d_gains.data(), count);
    for (size_t i = 0; i < count; ++i) {
        h[i] *= d_gains[i];
        v[i] *= d_gains[i];
    }
}

} // namespace gr::pmod3d
