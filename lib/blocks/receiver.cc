// The receiver's block. link_receiver does the signal processing. This file feeds it, sets its
// pace, and publishes its frames as messages.
#include <gnuradio/pmod3d/receiver.h>

#include "blocks/frame_messages.h"
#include "blocks/live_pacing.h"
#include "blocks/reception_status.h"
#include "blocks/scheduler/outlet.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/stream_support.h"
#include "receive/link_receiver.h"

#include <atomic>
#include <thread>

namespace gr::pmod3d {
namespace {

constexpr size_t display_symbols = 512;

class receiver_impl : public restartable<receiver> {
public:
    receiver_impl(const input_settings& settings, const std::string& demodulator,
                  double target_loss, int threads, std::optional<bool> live)
        : gr::block("receiver", complex_ports(2), io_signature::make(0, 0, 0)),
          d_known(settings.wanted.constellations), d_link(settings, demodulator, threads),
          d_pacing(*this, settings.sample_rate, live),
          d_status(d_link.diagnosed(), d_link.corrected(), settings.sample_rate),
          d_target_loss(checked_target_loss(target_loss)) {
        for (const outlet* each : outlets())
            message_port_register_out(each->port());
        set_tag_propagation_policy(TPP_DONT);
    }

    std::map<std::string, uint64_t> counts() const override {
        return named_counts(d_status.counts());
    }

    std::vector<std::string> lacking_constellations() const override {
        const std::set<std::string> names = d_status.counts().headers.lacking;
        return {names.begin(), names.end()};
    }

    uint64_t symbol_frames() const override { return d_status.counts().headers.other_payload; }
    input_corrections corrections() const override { return d_status.corrections(); }
    std::vector<std::string> problems() const override { return d_status.problems(); }

    void set_constellations(const std::vector<constellation::sptr>& constellations) override {
        d_known.replace(constellations);
    }

    void set_target_loss(double share) override { d_target_loss = checked_target_loss(share); }

    bool start() override {
        d_pacing.start();
        return restartable::start();
    }

    /// Decodes and publishes the frames whose samples the block has already taken.
    bool stop() override {
        while (d_link.has_work_left())
            d_link.work();
        publish(0, false);
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override {
        const bool has_work = d_link.has_work_left() || input_ends_within(*this, d_held);
        std::fill(required.begin(), required.end(), has_work ? 0 : d_held + 1);
    }

    int general_work(int /*noutput_items*/, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& /*out*/) override {
        const bool is_congested =
            d_pdus.is_congested(*d_logger) || d_frames.is_congested(*d_logger);
        if (is_congested && !d_pacing.is_live()) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            return 0;
        }
        const int count = std::min({available[0], available[1], live_pacing::batch});
        const int fresh = std::max(count - d_held, 0);
        const bool ended = input_ends_within(*this, count);
        const pace affordable = d_pacing.begin_work();
        configure(is_congested ? pace::skipping : affordable);

        if (fresh > 0) {
            d_link.feed(dual_input(in) + d_held, fresh);
            d_held = 1;
        } else if (d_link.has_work_left()) {
            d_link.work();
        }
        consume_each(ended ? count : count - d_held);
        if (ended) {
            end_stream();
            d_held = 0;
        }
        publish(fresh, ended);
        d_pacing.end_work(fresh, d_link.has_work_left());
        if (!ended)
            return 0;
        if (const size_t lost = d_pdus.wait_until_read())
            d_logger->warn(
                "the stream has ended, and {:d} packets are lost that a reader of 'pdus' "
                "has not taken",
                lost);
        for (const outlet* each : {&d_mode, &d_symbols, &d_frames})
            each->wait_until_read();
        return WORK_DONE;
    }

private:
    void begin_stream() override {
        d_link.restart();
        d_held = 0;
    }

    /// A radio's stream ends only when it is cut off, so a frame in progress then does not count as
    /// failed.
    void end_stream() {
        if (!is_fed_by_radio(*this))
            return d_link.finish();
        d_link.conclude();
        d_link.restart();
    }

    void configure(pace wanted) {
        subscription wanted_frames =
            d_pdus.is_heard() ? subscription::good_frames : subscription::none;
        if (d_frames.is_heard() || d_mode.is_heard() || d_symbols.is_heard())
            wanted_frames = subscription::all_frames;
        d_link.set_subscription(wanted_frames);
        d_link.keep_symbols(d_symbols.is_heard() ? display_symbols : 0);
        d_link.set_target_loss(d_target_loss);
        d_link.set_pace(wanted);
    }

    std::array<const outlet*, 4> outlets() const {
        return {&d_pdus, &d_mode, &d_symbols, &d_frames};
    }

    void publish(int samples, bool has_ended) {
        d_status.update(*d_logger, d_link.counts(), d_link.corrected(), samples, has_ended);
        if (const std::vector<received_frame> frames = d_link.take_frames(); !frames.empty())
            send_messages(frames);
    }

    /// Packets are posted as one batch, so that a reader is not woken for each of them.
    void send_messages(const std::vector<received_frame>& frames) {
        const bool is_feedback_heard = d_mode.is_heard();
        std::vector<pmt::pmt_t> all, good;
        for (const received_frame& frame : frames) {
            if (is_feedback_heard && frame.wants_feedback())
                d_mode.offer(describe(frame.best));

            const pmt::pmt_t metrics = d_describer.describe(frame);
            if (!frame.symbols.empty()) {
                const pmt::pmt_t symbols = pmt::init_c32vector(frame.symbols.size(), frame.symbols);
                d_symbols.offer(pmt::cons(with_points(metrics, frame.format), symbols));
            }
            all.push_back(
                pmt::cons(metrics, pmt::init_u8vector(frame.packet.size(), frame.packet)));
            if (frame.crc_ok && !frame.format.pattern)
                good.push_back(all.back());
        }
        d_frames.deliver(all);
        d_pdus.deliver(good);
    }

    outlet d_pdus{*this, "pdus"}, d_mode{*this, "mode"}, d_symbols{*this, "symbols"},
        d_frames{*this, "frames"};
    known_constellations d_known;
    link_receiver d_link;
    frame_describer d_describer;
    live_pacing d_pacing;
    /// The number of samples (0 or 1) that were processed but left unconsumed in the input. The
    /// scheduler would end a sink with an empty input without a last call, and the block needs that
    /// call to publish the last frame.
    int d_held = 0;
    reception_status d_status;
    std::atomic<double> d_target_loss;
};

} // namespace

receiver::sptr receiver::make(double symbol_rate, double sample_rate,
                              const std::string& demodulator, double target_loss,
                              const std::vector<constellation::sptr>& constellations,
                              std::optional<double> offset_hz, int threads,
                              std::optional<bool> live, double roll_off) {
    const input_settings settings{symbol_rate,
                                  sample_rate,
                                  offset_hz,
                                  {payload_kind::packet, constellations, pulse_shape(roll_off)}};
    return gnuradio::make_block_sptr<receiver_impl>(settings, demodulator, target_loss, threads,
                                                    live);
}

} // namespace gr::pmod3d
