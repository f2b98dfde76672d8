// The joint, cascade and soft demodulators, as blocks around the detectors in kernels/detection.h.
#include <gnuradio/pmod3d/cascade_demodulator.h>
#include <gnuradio/pmod3d/joint_demodulator.h>
#include <gnuradio/pmod3d/soft_demodulator.h>

#include "blocks/channel_settings.h"
#include "blocks/constellation_follower.h"
#include "blocks/frame_tag.h"
#include "blocks/stream_support.h"
#include "kernels/detection.h"

#include <utility>

namespace gr::pmod3d {
namespace {

/// The base of all three demodulators. It detects with the block's own channel settings until a
/// synchronizer's tag "frame" arrives. From then on it uses the noise covariance in the latest tag.
template <class Block, class Detector>
class demodulator : public channel_controlled<Block, Detector> {
    using base = channel_controlled<Block, Detector>;

public:
    void set_constellation(const constellation::sptr& c) override {
        given(c);
        this->check([&](channel_settings& s) { s.symbols = c; });
        d_follower.request(c);
    }

protected:
    /// Builds a detector for symbols that are already equalised, from their noise covariance.
    using frame_builder = std::function<Detector(const constellation&, const matrix2&)>;

    demodulator(const channel_settings& initial, typename base::builder build,
                frame_builder build_for_frame)
        : base(initial, std::move(build)), d_build_for_frame(std::move(build_for_frame)),
          d_follower(initial.symbols), d_followed(initial.symbols), d_symbols(initial.symbols) {
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
    }

    /// The pointer changes only when the constellation does, so callers may compare pointers.
    const constellation::sptr& symbols() const { return d_symbols; }

    struct steady_run {
        int count;
        bool follows_change;
    };

    /// Applies any change of constellation that is due. Returns how many of the next `count`
    /// symbols share one constellation, and whether a change came just before them.
    steady_run follow_constellation(int count) {
        count = d_follower.next_run(*this, *this->d_logger, count);
        return {count, take_change()};
    }

    void begin_stream() override {
        d_frame = {};
        d_frame_detector.reset();
        d_follower.begin_stream(*this);
        take_change();
    }

    /// Splits the next `symbols` input items into runs that share one detector, and calls
    /// detect(detector, first, count) for each. The detector is null in a missed frame.
    template <class Detect>
    void for_each_run(int symbols, Detect detect) {
        const std::shared_ptr<const Detector> own = this->kernel();
        int first = 0;
        const auto detect_until = [&](int end) {
            const Detector* chosen = d_frame_detector ? &*d_frame_detector : own.get();
            detect(d_frame.is_missed ? nullptr : chosen, first, end - first);
            first = end;
        };
        for (const frame_tag& tag : find_frame_tags(*this, 0, 0, symbols)) {
            detect_until(tag.item);
            follow(tag);
        }
        detect_until(symbols);
    }

private:
    bool take_change() {
        if (d_followed == d_follower.current())
            return false;
        d_followed = d_follower.current();
        try {
            this->update([&](channel_settings& s) { s.symbols = d_followed; });
            d_symbols = d_followed;
            follow(d_frame);
        } catch (const std::invalid_argument& error) {
            this->d_logger->error("{:s}. It keeps its constellation", error.what());
        }
        return true;
    }

    void follow(const frame_tag& tag) {
        d_frame = tag;
        d_frame_detector.reset();
        try {
            if (tag.noise_covariance && !tag.is_missed)
                d_frame_detector = d_build_for_frame(*d_symbols, *tag.noise_covariance);
        } catch (const std::invalid_argument& error) {
            if (!std::exchange(d_has_warned, true))
                this->d_logger->warn("a frame tag is ignored: {:s}", error.what());
        }
    }

    frame_builder d_build_for_frame;
    constellation_follower d_follower;
    /// The input's constellation, and the one that the detector uses. They differ if the detector
    /// has refused the input's.
    constellation::sptr d_followed, d_symbols;
    frame_tag d_frame{};
    std::optional<Detector> d_frame_detector;
    bool d_has_warned = false;
};

template <class Block, class Detector>
class hard_demodulator_impl : public demodulator<Block, Detector> {
    using warner = std::string (*)(const constellation&);

public:
    template <class Builder, class FrameBuilder>
    hard_demodulator_impl(const char* name, const channel_settings& initial, Builder build,
                          FrameBuilder build_for_frame, warner warning_for = nullptr)
        : gr::sync_block(name, complex_ports(2), byte_ports(2)), demodulator<Block, Detector>(
                                                                     initial, build,
                                                                     build_for_frame),
          d_warning_for(warning_for) {
        warn_of_constellation();
    }

    int work(int offered, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        const auto [symbols, follows_change] = this->follow_constellation(offered);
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
        // This tag is added after any forwarded tag on the same item, so that it overrides that
        // tag.
        if (follows_change) {
            add_constellation_tag(*this, {this->symbols()});
            warn_of_constellation();
        }
        return symbols;
    }

private:
    void warn_of_constellation() {
        if (const std::string warning = d_warning_for ? d_warning_for(*this->symbols()) : "";
            !warning.empty())
            this->d_logger->warn("{:s}", warning);
    }

    warner d_warning_for;
};

class soft_demodulator_impl : public demodulator<soft_demodulator, soft_detector> {
public:
    soft_demodulator_impl(const channel_settings& initial, llr_rule rule)
        : gr::sync_interpolator("soft_demodulator", complex_ports(2),
                                io_signature::make(1, 1, sizeof(float)),
                                initial.symbols->bits_per_symbol()),
          demodulator(
              initial,
              [rule](const channel_settings& s) {
                  return soft_detector(*s.symbols, s.product(), s.snr_db, rule);
              },
              [rule](const constellation& c, const matrix2& noise) {
                  return soft_detector::in_noise(c, noise, rule);
              }) {}

    int work(int room, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        const auto [steady, follows_change] = follow_constellation(room / int(interpolation()));
        if (follows_change && !is_fed_with_tags(*this, 0))
            add_constellation_tag(*this, {symbols()});
        const int bits = symbols()->bits_per_symbol();
        // `room` was computed for the old bits per symbol, so the scheduler must call again.
        if (bits != int(interpolation())) {
            set_interpolation(bits);
            return 0;
        }
        for_each_run(steady, [&](const soft_detector* detector, int first, int count) {
            const auto [h, v] = dual_input(in) + first;
            float* llrs = static_cast<float*>(out[0]) + first * bits;
            if (detector)
                return detector->detect(h, v, count, llrs);
            std::fill_n(llrs, count * bits, 0.0F);
        });
        forward_tags(*this, steady, {interpolation()});
        return steady * bits;
    }
};

channel_settings settings_for(const constellation::sptr& c, const matrix2& channel,
                              double snr_db = INFINITY) {
    given(c);
    channel_settings settings{channel, snr_db};
    settings.symbols = c;
    return settings;
}

} // namespace

joint_demodulator::sptr joint_demodulator::make(const constellation::sptr& c,
                                                const matrix2& channel) {
    return gnuradio::make_block_sptr<hard_demodulator_impl<joint_demodulator, joint_detector>>(
        "joint_demodulator", settings_for(c, channel),
        [](const channel_settings& s) { return joint_detector(*s.symbols, s.product()); },
        [](const constellation& symbols, const matrix2& noise) {
            return joint_detector::in_noise(symbols, noise);
        });
}

cascade_demodulator::sptr cascade_demodulator::make(const constellation::sptr& c,
                                                    const matrix2& channel, bool equalize,
                                                    const std::string& filter,
                                                    const matrix2& noise_covariance) {
    const cascade_options options{equalize, filter, noise_covariance};
    return gnuradio::make_block_sptr<hard_demodulator_impl<cascade_demodulator, cascade_detector>>(
        "cascade_demodulator", settings_for(c, channel),
        [options](const channel_settings& s) {
            return cascade_detector(*s.symbols, s.product(), options);
        },
        [filter](const constellation& symbols, const matrix2& noise) {
            return cascade_detector(symbols, identity_matrix, {false, filter, noise});
        },
        &cascade_detector::warning);
}

soft_demodulator::sptr soft_demodulator::make(const constellation::sptr& c, double snr_db,
                                              const matrix2& channel, bool exact) {
    return gnuradio::make_block_sptr<soft_demodulator_impl>(
        settings_for(c, channel, snr_db), exact ? llr_rule::exact : llr_rule::max_log);
}

} // namespace gr::pmod3d
