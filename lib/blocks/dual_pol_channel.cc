#include <gnuradio/pmod3d/dual_pol_channel.h>

#include "blocks/channel_settings.h"
#include "blocks/stream_support.h"
#include "blocks/wide_buffers.h"
#include "kernels/symbol_channel.h"

#include <atomic>

namespace gr::pmod3d {
namespace {

class dual_pol_channel_impl : public channel_controlled<dual_pol_channel, symbol_channel> {
public:
    dual_pol_channel_impl(const channel_settings& initial, uint64_t seed)
        : gr::sync_block("dual_pol_channel", complex_ports(2), complex_ports(2)),
          channel_controlled(initial, [seed](const channel_settings& s) {
              return symbol_channel(s.product(), s.snr_db, seed, s.rotation, s.rotation_rate);
          }) {
        set_tag_propagation_policy(TPP_ONE_TO_ONE);
        widen_outputs(*this);
    }

    void begin_stream() override { keep_outputs_wide(*this); }

    void set_rotation(double rotation) override {
        update([&](channel_settings& s) { s.rotation = rotation - s.rotation_rate * position(); });
    }

    void set_rotation_rate(double rate) override {
        require_finite(rate, "rotation_rate");
        update([&](channel_settings& s) {
            s.rotation += (s.rotation_rate - rate) * position();
            s.rotation_rate = rate;
        });
    }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        const dual_view x = dual_input(in);
        kernel()->apply(d_position, x.h, x.v, count, static_cast<cfloat*>(out[0]),
                        static_cast<cfloat*>(out[1]));
        d_position += count;
        return count;
    }

private:
    double position() const { return double(d_position); }

    // Not nitems_read(), which starts again with each run and would replay the noise.
    std::atomic<uint64_t> d_position = 0;
};

} // namespace

dual_pol_channel::sptr dual_pol_channel::make(double snr_db, double xpd_db, double pdl_db,
                                              uint64_t seed, const matrix2& channel,
                                              double rotation, double rotation_rate) {
    return gnuradio::make_block_sptr<dual_pol_channel_impl>(
        channel_settings{channel, snr_db, xpd_db, pdl_db, rotation, rotation_rate}, seed);
}

} // namespace gr::pmod3d
