#include <gnuradio/pmod3d/dual_pol_channel.h>

#include "blocks/channel_settings.h"
#include "blocks/scheduler/wide_buffers.h"
#include "blocks/sender_mark.h"
#include "blocks/stream_support.h"
#include "channel/symbol_level.h"
#include "kernels/symbol_channel.h"

#include <atomic>

namespace gr::pmod3d {
namespace {

class dual_pol_channel_impl : public channel_controlled<dual_pol_channel, symbol_channel> {
public:
    dual_pol_channel_impl(const channel_settings& initial, uint64_t seed,
                          std::optional<double> signal_power)
        : gr::sync_block("dual_pol_channel", complex_ports(2), complex_ports(2)),
          channel_controlled(initial,
                             [seed, level = symbol_level(signal_power)](const channel_settings& s) {
                                 return symbol_channel(s.product(), level.unit_snr_db(s.snr_db),
                                                       seed, s.rotation, s.rotation_rate);
                             }),
          d_level(signal_power), d_is_level_given(signal_power.has_value()) {
        set_tag_propagation_policy(TPP_ONE_TO_ONE);
        widen_outputs(*this);
    }

    bool start() override {
        d_takes_samples = !d_is_level_given && sender_before(*this).has_value();
        return channel_controlled::start();
    }

    void begin_stream() override {
        keep_outputs_wide(*this);
        d_level.restart();
    }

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
        const auto channel = kernel();
        try {
            if (channel->adds_noise())
                require_symbols(x, count);
        } catch (const std::invalid_argument& error) {
            d_logger->error("{:s}. The stream ends here.", error.what());
            return WORK_DONE;
        }
        channel->apply(d_position, x.h, x.v, count, static_cast<cfloat*>(out[0]),
                       static_cast<cfloat*>(out[1]));
        d_position += count;
        return count;
    }

private:
    double position() const { return double(d_position); }

    void require_symbols(dual_view x, int count) {
        if (d_takes_samples)
            throw std::invalid_argument(
                "this block takes symbols, but is given the shaped samples of a Framer, a "
                "Transmitter or a Pattern Source, so its Es/N0 would be wrong. Use the Radio "
                "Channel for those");
        d_level.check(x, count);
    }

    symbol_level d_level;
    bool d_is_level_given, d_takes_samples = false;

    // The index of the next symbol. nitems_read() restarts with each run, and would repeat the
    // noise.
    std::atomic<uint64_t> d_position = 0;
};

} // namespace

dual_pol_channel::sptr dual_pol_channel::make(double snr_db, double xpd_db, double pdl_db,
                                              std::optional<uint64_t> seed, const matrix2& channel,
                                              double rotation, double rotation_rate,
                                              std::optional<double> signal_power) {
    return gnuradio::make_block_sptr<dual_pol_channel_impl>(
        channel_settings{channel, snr_db, xpd_db, pdl_db, rotation, rotation_rate},
        seed ? *seed : fresh_seed(), signal_power);
}

} // namespace gr::pmod3d
