#include <gnuradio/pmod3d/cascade_demodulator.h>
#include <gnuradio/pmod3d/joint_demodulator.h>
#include <gnuradio/pmod3d/soft_demodulator.h>

#include "blocks/channel_settings.h"
#include "blocks/stream_support.h"
#include "kernels/detection.h"

namespace gr::pmod3d {
namespace {

template <class Block, class Detector>
class hard_demodulator_impl : public channel_controlled<Block, Detector> {
public:
    template <class Builder>
    hard_demodulator_impl(const char* name, const matrix2& channel, Builder build,
                          const std::string& warning = {})
        : gr::sync_block(name, complex_ports(2), byte_ports(2)),
          channel_controlled<Block, Detector>({channel}, build) {
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
        if (!warning.empty())
            this->d_logger->warn("{:s}", warning);
    }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        this->kernel()->detect(static_cast<const cfloat*>(in[0]), static_cast<const cfloat*>(in[1]),
                               count, static_cast<uint8_t*>(out[0]), static_cast<uint8_t*>(out[1]));
        forward_tags(*this, count);
        return count;
    }
};

class soft_demodulator_impl : public channel_controlled<soft_demodulator, soft_detector> {
public:
    soft_demodulator_impl(const constellation& c, const channel_settings& initial, bool exact)
        : gr::sync_interpolator("soft_demodulator", complex_ports(2),
                                io_signature::make(1, 1, sizeof(float)), c.bits_per_symbol()),
          channel_controlled(initial, [c, exact](const channel_settings& s) {
              return soft_detector(c, s.product(), s.snr_db,
                                   exact ? llr_rule::exact : llr_rule::max_log);
          }) {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        const int symbols = count / int(interpolation());
        kernel()->detect(static_cast<const cfloat*>(in[0]), static_cast<const cfloat*>(in[1]),
                         symbols, static_cast<float*>(out[0]));
        forward_tags(*this, symbols, {interpolation()});
        return count;
    }
};

} // namespace

joint_demodulator::sptr joint_demodulator::make(const constellation::sptr& c,
                                                const matrix2& channel) {
    const symbol_set symbols = given(c);
    return gnuradio::make_block_sptr<hard_demodulator_impl<joint_demodulator, joint_detector>>(
        "joint_demodulator", channel,
        [symbols](const channel_settings& s) { return joint_detector(symbols, s.product()); });
}

cascade_demodulator::sptr cascade_demodulator::make(const constellation::sptr& c,
                                                    const matrix2& channel, bool equalize,
                                                    const std::string& filter,
                                                    const matrix2& noise_covariance) {
    const cascade_options options{equalize, filter, noise_covariance};
    return gnuradio::make_block_sptr<hard_demodulator_impl<cascade_demodulator, cascade_detector>>(
        "cascade_demodulator", channel,
        [c, options](const channel_settings& s) {
            return cascade_detector(*c, s.product(), options);
        },
        cascade_detector::warning(given(c)));
}

soft_demodulator::sptr soft_demodulator::make(const constellation::sptr& c, double snr_db,
                                              const matrix2& channel, bool exact) {
    return gnuradio::make_block_sptr<soft_demodulator_impl>(
        given(c), channel_settings{channel, snr_db}, exact);
}

} // namespace gr::pmod3d
