#include "blocks/stock_fading.h"

#include <gnuradio/channels/fading_model.h>

namespace gr::pmod3d {

fading_source stock_fading(double k_db, double doppler, uint32_t seed) {
    constexpr unsigned sinusoids = 8;
    const auto fader = channels::fading_model::make(sinusoids, float(doppler), true,
                                                    float(std::pow(10, k_db / 10)), seed);
    return [fader](cfloat* gains, size_t count) {
        std::fill_n(gains, count, 1.0F);
        gr_vector_const_void_star in{gains};
        gr_vector_void_star out{gains};
        fader->work(int(count), in, out);
    };
}

} // namespace gr::pmod3d
