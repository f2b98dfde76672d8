#include "blocks/stock_fading.h"

#include <gnuradio/channels/fading_model.h>

namespace gr::pmod3d {

common_fading stock_fading(const radio_settings& settings) {
    constexpr unsigned sinusoids = 8;
    const auto doppler = float(settings.doppler_hz / settings.sample_rate);
    const auto k = float(std::pow(10, settings.rician_k_db / 10));
    const auto fader =
        channels::fading_model::make(sinusoids, doppler, true, k, settings.fading_seed);
    return [fader](cfloat* gains, size_t count) {
        std::fill_n(gains, count, 1.0F);
        gr_vector_const_void_star in{gains};
        gr_vector_void_star out{gains};
        fader->work(int(count), in, out);
    };
}

} // namespace gr::pmod3d
