#include <gnuradio/pmod3d/cascade_demodulator.h>
#include <gnuradio/pmod3d/joint_demodulator.h>
#include <gnuradio/pmod3d/soft_demodulator.h>

#include "blocks/channel_settings.h"
#include "blocks/frame_tag.h"
#include "blocks/stream_support.h"
#include "kernels/detection.h"

#include <utility>

namespace gr::pmod3d {
namespace {

/// Detects by its own settings until a frame tag comes, and from then on by the latest tag.
template <class Block, class Detector>
class demodulator : public channel_controlled<Block, Detector> {
    using base = channel_controlled<Block, Detector>;

protected:
    /// From the covariance of the noise on symbols that are already equalised.
    using frame_builder = std::function<Detector(const matrix2&)>;

    demodulator(const channel_settings& initial, typename base::builder build,
                frame_builder build_for_frame)
        : base(initial, std::move(build)), d_build_for_frame(std::move(build_for_frame)) {
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
    }

    /// Calls detect(detector, first, count) for each run of the next `symbols` that has one
    /// detector. That is null in a frame that was missed.
    template <class Detect>
    void for_each_run(int symbols, Detect detect) {
        const std::shared_ptr<const Detector> own = this->kernel();
        int first = 0;
        const auto detect_until = [&](int end) {
            const Detector* chosen = d_frame_detector ? &*d_frame_detector : own.get();
            detect(d_is_missed ? nullptr : chosen, first, end - first);
            first = end;
        };
        for (const frame_tag& tag : find_frame_tags(*this, 0, 0, symbols)) {
            detect_until(tag.item);
            follow(tag);
        }
        detect_until(symbols);
    }

private:
    void begin_stream() override {
        d_frame_detector.reset();
        d_is_missed = false;
    }

    void follow(const frame_tag& tag) {
        d_is_missed = tag.is_missed;
        d_frame_detector.reset();
        try {
            if (tag.noise_covariance && !tag.is_missed)
                d_frame_detector = d_build_for_frame(*tag.noise_covariance);
        } catch (const std::invalid_argument& error) {
            if (!std::exchange(d_has_warned, true))
                this->d_logger->warn("a frame tag is ignored: {:s}", error.what());
        }
    }

    frame_builder d_build_for_frame;
    std::optional<Detector> d_frame_detector;
    bool d_is_missed = false, d_has_warned = false;
};

template <class Block, class Detector>
class hard_demodulator_impl : public demodulator<Block, Detector> {
public:
    template <class Builder, class FrameBuilder>
    hard_demodulator_impl(const char* name, const matrix2& channel, Builder build,
                          FrameBuilder build_for_frame, const std::string& warning = {})
        : gr::sync_block(name, complex_ports(2), byte_ports(2)), demodulator<Block, Detector>(
                                                                     {channel}, build,
                                                                     build_for_frame) {
        if (!warning.empty())
            this->d_logger->warn("{:s}", warning);
    }

    int work(int symbols, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        this->for_each_run(symbols, [&](const Detector* detector, int first, int count) {
            const auto [h, v] = dual_input(in) + first;
            uint8_t* sphere = static_cast<uint8_t*>(out[0]) + first;
            uint8_t* phase = static_cast<uint8_t*>(out[1]) + first;
            if (detector)
                return detector->detect(h, v, count, sphere, phase);
            std::fill_n(sphere, count, 0);
            std::fill_n(phase, count, 0);
        });
        forward_tags(*this, symbols);
        return symbols;
    }
};

class soft_demodulator_impl : public demodulator<soft_demodulator, soft_detector> {
public:
    soft_demodulator_impl(const symbol_set& symbols, const channel_settings& initial, llr_rule rule)
        : gr::sync_interpolator("soft_demodulator", complex_ports(2),
                                io_signature::make(1, 1, sizeof(float)), symbols.bits()),
          demodulator(
              initial,
              [symbols, rule](const channel_settings& s) {
                  return soft_detector(symbols, s.product(), s.snr_db, rule);
              },
              [symbols, rule](const matrix2& noise) {
                  return soft_detector::in_noise(symbols, noise, rule);
              }) {}

    int work(int room, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        const int bits = int(interpolation());
        for_each_run(room / bits, [&](const soft_detector* detector, int first, int count) {
            const auto [h, v] = dual_input(in) + first;
            float* llrs = static_cast<float*>(out[0]) + first * bits;
            if (detector)
                return detector->detect(h, v, count, llrs);
            std::fill_n(llrs, count * bits, 0.0F);
        });
        forward_tags(*this, room / bits, {interpolation()});
        return room;
    }
};

} // namespace

joint_demodulator::sptr joint_demodulator::make(const constellation::sptr& c,
                                                const matrix2& channel) {
    const symbol_set symbols = given(c);
    return gnuradio::make_block_sptr<hard_demodulator_impl<joint_demodulator, joint_detector>>(
        "joint_demodulator", channel,
        [symbols](const channel_settings& s) { return joint_detector(symbols, s.product()); },
        [symbols](const matrix2& noise) { return joint_detector::in_noise(symbols, noise); });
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
        [c, filter](const matrix2& noise) {
            return cascade_detector(*c, identity_matrix, {false, filter, noise});
        },
        cascade_detector::warning(given(c)));
}

soft_demodulator::sptr soft_demodulator::make(const constellation::sptr& c, double snr_db,
                                              const matrix2& channel, bool exact) {
    return gnuradio::make_block_sptr<soft_demodulator_impl>(
        given(c), channel_settings{channel, snr_db}, exact ? llr_rule::exact : llr_rule::max_log);
}

} // namespace gr::pmod3d
