// The synchronizer's block. symbol_receiver does the signal processing. This file feeds it, writes
// its frames to the outputs with their tags, and publishes the metrics and the status.
#include <gnuradio/pmod3d/synchronizer.h>

#include "blocks/frame_messages.h"
#include "blocks/frame_tag.h"
#include "blocks/live_pacing.h"
#include "blocks/reception_status.h"
#include "blocks/scheduler/outlet.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/scheduler/wide_buffers.h"
#include "blocks/status_window.h"
#include "blocks/stream_support.h"
#include "receive/symbol_receiver.h"

#include <atomic>
#include <thread>

namespace gr::pmod3d {
namespace {

class synchronizer_impl : public restartable<synchronizer> {
public:
    synchronizer_impl(const input_settings& settings, int threads, std::optional<bool> live)
        : gr::block("synchronizer", complex_ports(2), complex_ports(2)),
          d_receiver(settings, threads), d_pacing(*this, settings.sample_rate, live),
          d_status(d_receiver.diagnosed(), d_receiver.corrected(), settings.sample_rate),
          d_window(settings.symbol_rate, settings.sample_rate) {
        for (const outlet* each : {&d_frames, &d_reports})
            message_port_register_out(each->port());
        set_tag_propagation_policy(TPP_DONT);
        widen_outputs(*this);
    }

    std::map<std::string, uint64_t> counts() const override {
        const frame_counts counted = d_status.counts();
        return {{"frames_ok", d_frames_ok},
                {"frames_missed", d_frames_missed},
                {"headers_failed", counted.headers.failed},
                {"frames_unknown", counted.headers.unknown},
                {"frames_skipped", counted.payloads.skipped}};
    }

    input_corrections corrections() const override { return d_status.corrections(); }
    std::vector<std::string> problems() const override { return d_status.problems(); }

    bool start() override {
        d_pacing.start();
        for (outlet* each : {&d_frames, &d_reports})
            each->open();
        return restartable::start();
    }

    bool stop() override {
        for (outlet* each : {&d_frames, &d_reports})
            each->release();
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override {
        const bool has_work = d_frame || d_receiver.has_work_left() || input_ends_within(*this, 0);
        std::fill(required.begin(), required.end(), has_work ? 0 : 1);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override {
        // No samples are taken while a frame waits to be written, so that frames cannot pile up.
        if (!d_frame) {
            if (d_has_ended) {
                for (outlet* each : {&d_frames, &d_reports})
                    each->close();
                return WORK_DONE;
            }
            if (!d_pacing.is_live() && d_frames.is_congested(*d_logger)) {
                std::this_thread::sleep_for(std::chrono::milliseconds(1));
                return 0;
            }
            receive(dual_input(in), std::min({available[0], available[1], live_pacing::batch}));
            take_frame();
        }
        int produced = 0;
        while (d_frame && produced < room)
            produced += write(*d_frame, out, produced, room);
        return produced;
    }

private:
    void begin_stream() override {
        keep_outputs_wide(*this);
        d_receiver.restart();
        d_frame.reset();
        d_has_ended = false;
    }

    void receive(dual_view samples, int count) {
        d_receiver.set_pace(d_pacing.begin_work());
        if (count > 0)
            d_receiver.feed(samples, count);
        else if (d_receiver.has_work_left())
            d_receiver.work();
        if (d_pacing.is_live() || d_reports.is_heard())
            report_status(samples, count);
        consume_each(count);
        d_has_ended = input_ends_within(*this, 0);
        if (d_has_ended)
            d_receiver.finish();
        d_pacing.end_work(count, d_receiver.has_work_left());
        d_status.update(*d_logger, d_receiver.counts(), d_receiver.corrected(), count, d_has_ended);
    }

    void report_status(dual_view samples, int count) {
        d_window.add(samples, count);
        if (!d_window.is_full())
            return;
        // Before the first good frame, the window's problems are also those of the whole stream,
        // which d_status.update() logs.
        problem_list problems = d_receiver.latest_problems();
        if (d_frames_ok > 0)
            d_status.log_new(*d_logger, problems);
        d_reports.offer(d_window.close(counts(), problems));
    }

    void take_frame() {
        d_frame = d_receiver.next_segment();
        d_written = 0;
        if (!d_frame)
            return;
        ++(d_frame->is_missed() ? d_frames_missed : d_frames_ok);
        d_window.note_frame(d_frame->segment.count);
        if (!d_frame->measured || !d_frames.is_heard())
            return;
        const pmt::pmt_t message =
            pmt::cons(describe(d_frame->segment, *d_frame->measured, !d_frame->is_missed()),
                      pmt::make_u8vector(0, 0));
        // A radio cannot wait for a slow reader.
        if (d_pacing.is_live())
            d_frames.offer(message);
        else
            d_frames.deliver({message});
    }

    /// Writes as much of the frame as fits, and returns the number of symbols. At the frame's end,
    /// it fetches the next frame.
    int write(const received_segment& frame, gr_vector_void_star& out, int first, int room) {
        if (d_written == 0)
            add_frame_tag(*this, first, frame);
        const size_t count = std::min<size_t>(frame.segment.count - d_written, room - first);
        for (int branch = 0; branch < branches; ++branch) {
            cfloat* to = static_cast<cfloat*>(out[branch]) + first;
            if (frame.is_missed())
                std::fill_n(to, count, 0);
            else
                std::copy_n(&frame.symbols.branch(branch)[d_written], count, to);
        }
        d_written += count;
        if (d_written == frame.segment.count)
            take_frame();
        return int(count);
    }

    outlet d_frames{*this, "frames"}, d_reports{*this, "status"};
    symbol_receiver d_receiver;
    live_pacing d_pacing;
    /// The frame that is being written, and the number of its symbols written so far.
    std::optional<received_segment> d_frame;
    size_t d_written = 0;
    bool d_has_ended = false;
    reception_status d_status;
    status_window d_window;
    std::atomic<uint64_t> d_frames_ok = 0, d_frames_missed = 0;
};

} // namespace

synchronizer::sptr synchronizer::make(double symbol_rate, double sample_rate,
                                      std::optional<double> offset_hz, int threads,
                                      std::optional<bool> live, double roll_off) {
    const input_settings settings{
        symbol_rate, sample_rate, offset_hz, {payload_kind::symbols, {}, pulse_shape(roll_off)}};
    return gnuradio::make_block_sptr<synchronizer_impl>(settings, threads, live);
}

} // namespace gr::pmod3d
