// The error meter's block. label_comparator does the counting. This file reads the sent and the
// received streams at their own pace, decides when they have ended, and publishes the reports.
#include <gnuradio/pmod3d/error_meter.h>

#include "blocks/frame_tag.h"
#include "blocks/label_input.h"
#include "blocks/live_clock.h"
#include "blocks/meter_metrics.h"
#include "blocks/scheduler/outlet.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/scheduler/upstream.h"

#include <mutex>
#include <set>

namespace gr::pmod3d {
namespace {

constexpr size_t symbols_per_ber = 1000;
/// A link counts as dead after `dead_after` without a received symbol. While no symbols are
/// counted, reports go out at most once per `report_interval`.
constexpr std::chrono::milliseconds dead_after(2000), report_interval(250);
/// Far more symbols than can be in transit when a constellation changes. If the meter passes over
/// more than this, the blocks have different constellations.
constexpr uint64_t longest_change = 1 << 21;

/// What the meter can find out about the flowgraph around it.
struct wiring {
    /// True if the source of the sent labels also feeds a framer. That framer stalls unless the
    /// meter keeps reading the sent labels.
    bool paces_sender = false;
    bool has_synchronizer = false;
    /// Whether a change of constellation will be tagged on the sent and on the received labels.
    bool is_sent_tagged = false, is_received_tagged = false;
    /// True if the symbols sent after the received stream's end count as missed, and the meter can
    /// wait for them. It is false if a Head block cuts the received stream short, or if the sent
    /// labels are a throttled copy.
    bool counts_tail = false;

    static wiring of(const gr::block& meter) {
        const auto has = [&](int port, const std::string& name) {
            const std::vector<std::string> names = names_upstream(meter, port, "framer");
            return std::count(names.begin(), names.end(), name) > 0;
        };
        const bool paces_sender = shares_source_with(meter, "framer");
        return {paces_sender, has(2, "synchronizer"), is_fed_with_tags(meter, 0),
                is_fed_with_tags(meter, 2),
                !has(2, "head") && (paces_sender || !has(0, "throttle"))};
    }
};

class error_meter_impl : public restartable<error_meter> {
public:
    error_meter_impl(const constellation::sptr& c, uint64_t report_every, std::string name)
        : gr::block("error_meter", byte_ports(4), io_signature::make(0, 1, sizeof(float))),
          d_report_every(report_every), d_meter_name(std::move(name)), d_comparator(c) {
        message_port_register_out(d_reports.port());
        set_tag_propagation_policy(TPP_DONT);
    }

    pmt::pmt_t figures() const override {
        const std::lock_guard lock(d_mutex);
        return describe();
    }

    void reset() override {
        const std::lock_guard lock(d_mutex);
        d_comparator.reset_totals();
        d_counts_unheard = false;
        d_earlier_unheard = 0;
    }

    void set_constellation(const constellation::sptr& c) override {
        given(c);
        const std::lock_guard lock(d_mutex);
        d_comparator.count_in(c);
        if (!d_wiring.is_sent_tagged)
            d_comparator.change_sent(c, std::nullopt);
        if (!d_wiring.is_received_tagged)
            d_comparator.change_received(c);
        d_counts_unheard = false;
        d_earlier_unheard = 0;
        if (d_report_every > 0 && d_is_running)
            d_reports.offer(describe());
    }

    bool start() override {
        {
            const std::lock_guard lock(d_mutex);
            d_wiring = wiring::of(*this);
            d_heard_at = live_clock::now();
            d_is_running = true;
        }
        d_reports.open();
        return restartable::start();
    }

    bool stop() override {
        const std::lock_guard lock(d_mutex);
        d_is_running = false;
        d_reports.release();
        if (d_received.held() == 0 && d_received.has_ended())
            d_logger->warn("the stream has ended, and no symbol was received");
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override {
        const std::lock_guard lock(d_mutex);
        std::fill(required.begin(), required.end(), 0);
        const bool has_received = d_received.has_unread();
        const bool can_compare = has_received && !d_is_stalled;
        const bool has_room = d_comparator.sent().room() > 0 || d_wiring.paces_sender;
        if (can_compare || (d_sent.has_unread() && has_room) || is_at_end())
            return;
        (has_received || awaits_tail() ? d_sent : d_received).require_more(required);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override {
        std::unique_lock lock(d_mutex);
        if (d_has_ended) {
            if (d_is_unreported)
                d_reports.deliver({describe()});
            lock.unlock();
            d_reports.close();
            return WORK_DONE;
        }
        const int received = follow_received(available, in);
        store_sent(available, in, received == 0);
        d_bers.clear();
        compare(in, received, out.empty() ? SIZE_MAX : room);
        watch_link(received > 0);
        if (d_bers.empty() && is_at_end())
            end_stream();
        if (out.empty())
            return 0;
        std::copy(d_bers.begin(), d_bers.end(), static_cast<float*>(out[0]));
        return int(d_bers.size());
    }

private:
    void begin_stream() override {
        const std::lock_guard lock(d_mutex);
        d_earlier_unheard += unheard();
        d_comparator.restart(!d_wiring.paces_sender);
        d_sent.restart();
        d_received.restart();
        d_is_stalled = d_has_ended = d_counts_unheard = false;
    }

    /// Whether the received stream has ended, and the meter must read on in the sent stream to
    /// count the missed symbols. A sent stream that fills the history is taken to be an endless
    /// copy.
    bool awaits_tail() const {
        return d_received.has_ended() && may_have_tail() && !d_sent.has_ended() &&
               d_comparator.sent().room() > 0;
    }

    bool may_have_tail() const {
        return d_wiring.counts_tail && d_comparator.has_seen_frame() && !d_received.is_spoilt();
    }

    /// Once a frame has been seen, the end of the sent stream alone does not end the meter. The
    /// sender may restart, and the received symbols are then compared with the history.
    bool is_at_end() const {
        const bool lacks_sent = d_comparator.awaits_sent() && d_sent.has_ended() &&
                                (d_is_stalled || !d_comparator.has_seen_frame());
        return (d_received.has_ended() && !awaits_tail()) || lacks_sent;
    }

    void end_stream() {
        // If two meters share an endless copy, the first to fill its history ends the copy for
        // both. So the end of a copy with a large unreceived tail does not show that it was finite.
        const bool is_finite =
            d_sent.has_ended() &&
            (d_wiring.paces_sender || d_comparator.unheard() < sent_history::capacity / 2);
        d_counts_unheard = may_have_tail() && is_finite;
        d_has_ended = true;
        d_is_unreported |= unheard() > 0;
        add_ber();
    }

    /// The number of sent symbols after the last received one that count as missed. While the
    /// stream goes on, the symbols that may still be in transit are left out.
    uint64_t unheard() const {
        const uint64_t all = d_counts_unheard ? d_comparator.unheard() : 0;
        return d_has_ended ? all : all - std::min(all, d_under_way);
    }

    /// Returns how many received labels may be taken.
    int follow_received(const gr_vector_int& available, const gr_vector_const_void_star& in) {
        const auto [count, change] = d_received.next_run(available);
        if (change)
            d_comparator.change_received(change->symbols);
        return d_received.count_usable(d_comparator.received_as(), *d_logger, in, count);
    }

    void store_sent(const gr_vector_int& available, const gr_vector_const_void_star& in,
                    bool is_receiver_idle) {
        const auto [steady, change] = d_sent.next_run(available);
        if (change)
            d_comparator.change_sent(change->symbols, change->index);
        size_t count = d_sent.count_usable(d_comparator.sent_as(), *d_logger, in, steady);
        sent_bits& history = d_comparator.sent();
        // Drop old history to make room. Waiting here through an outage would stall the sender, and
        // the outage would then never end.
        if (d_wiring.paces_sender && is_receiver_idle)
            history.make_room(std::min(count, sent_history::opening_symbols / 8));
        count = std::min(count, history.room());
        d_comparator.add_sent(d_sent.unread(in), count);
        d_sent.take(int(count));
        if (d_sent.has_ended())
            history.finish();
    }

    /// Detects a dead link, logs any new problem, and keeps the reports coming while no symbol is
    /// counted.
    void watch_link(bool has_received) {
        const live_clock::time_point now = live_clock::now();
        if (has_received) {
            d_heard_at = now;
            d_under_way = d_comparator.unheard();
        }
        d_counts_unheard = d_wiring.paces_sender && d_comparator.has_seen_frame() &&
                           now > d_heard_at + dead_after &&
                           d_comparator.unheard() > d_under_way + 2 * d_comparator.frame_symbols();
        const std::string found = problem();
        if (!found.empty() && d_logged.insert(found).second)
            d_logger->warn("{:s}", found);
        const bool is_silent = d_counts_unheard || d_comparator.passed_over() > longest_change;
        if (is_silent && d_report_every > 0 && now > d_reported_at + report_interval) {
            d_reported_at = now;
            d_reports.offer(describe());
        }
    }

    /// A sentence on the present problem, or an empty string.
    std::string problem() const {
        if (d_counts_unheard && !d_has_ended)
            return "symbols are sent, but none is received. They count as missed";
        if (d_comparator.passed_over() > longest_change)
            return "nothing is counted, as the labels have another constellation than the meter. "
                   "Give the same one to the splitter, the demodulator and the meter, and let the "
                   "blocks between them pass the tag 'constellation' on";
        if (!d_comparator.is_guessing())
            return {};
        if (d_wiring.has_synchronizer && !d_comparator.has_seen_frame())
            return "half of the bits are wrong, and the synchronizer's tag 'frame' does not reach "
                   "the meter. Each block between them must pass its tags on";
        return "half of the bits are wrong, as if other data had been sent. Both ends must have "
               "the same constellation, and count from the same first symbol";
    }

    /// Compares as many of the next `count` received symbols as possible, while producing at most
    /// `most_bers` values for the BER output.
    void compare(const gr_vector_const_void_star& in, int count, size_t most_bers) {
        const int held = d_received.held();
        const std::vector<frame_tag> tags =
            find_frame_tags(*this, d_received.port(), held, held + count);
        const auto [sphere, phase] = d_received.unread(in);
        auto tag = tags.begin();
        int done = 0;
        d_is_stalled = false;
        while (done < count && d_bers.size() < most_bers && !d_is_stalled) {
            for (; tag != tags.end() && tag->item - held <= done; ++tag)
                d_comparator.begin_frame(tag->index, tag->is_missed);
            const int end = tag == tags.end() ? count : tag->item - held;
            const size_t taken = compare_run({sphere + done, phase + done}, end - done);
            d_is_stalled = taken == 0;
            done += int(taken);
        }
        d_received.take(done);
    }

    /// Compares up to `count` symbols, but stops where a report or a BER value is due. Returns the
    /// number of symbols taken.
    size_t compare_run(label_view labels, size_t count) {
        const uint64_t before = d_comparator.totals().errors.symbols;
        count = std::min(count, symbols_per_ber - d_since_ber);
        if (d_report_every > 0)
            count = std::min<uint64_t>(count, d_report_every - before % d_report_every);
        count = d_comparator.add_received(labels, count);
        d_is_unreported |= count > 0;

        const uint64_t after = d_comparator.totals().errors.symbols;
        if (d_report_every > 0 && after > before && after % d_report_every == 0)
            d_is_unreported = !d_reports.offer(describe());
        d_since_ber += count;
        if (d_since_ber == symbols_per_ber) {
            add_ber();
            d_since_ber = 0;
        }
        return count;
    }

    /// Outputs nothing until a symbol is counted, so that a dead link does not show a BER of 0.
    void add_ber() {
        if (d_comparator.totals().errors.symbols > 0)
            d_bers.push_back(float(bit_error_rate(d_comparator.totals(), d_comparator.counted())));
    }

    pmt::pmt_t describe() const {
        comparison_totals totals = d_comparator.totals();
        totals.missed += d_earlier_unheard + unheard();
        return meter_metrics(totals, d_comparator.counted(), d_meter_name, problem());
    }

    uint64_t d_report_every;
    std::string d_meter_name;
    outlet d_reports{*this, "figures"};
    label_input d_sent{*this, 0}, d_received{*this, 2};

    mutable std::mutex d_mutex;
    label_comparator d_comparator;
    wiring d_wiring;
    /// Whether the symbols sent after the last received one count as missed, and the number of such
    /// symbols in earlier runs of the flowgraph.
    bool d_counts_unheard = false;
    uint64_t d_earlier_unheard = 0;
    /// When symbols were last received, and when a report was last sent without any. d_under_way is
    /// the number of sent symbols that were still in transit at d_heard_at.
    live_clock::time_point d_heard_at, d_reported_at;
    uint64_t d_under_way = 0;
    std::set<std::string> d_logged;
    /// True while received symbols wait for the sent symbols to compare them with.
    bool d_is_stalled = false;
    bool d_is_running = false, d_has_ended = false, d_is_unreported = false;
    size_t d_since_ber = 0;
    std::vector<float> d_bers;
};

} // namespace

error_meter::sptr error_meter::make(const constellation::sptr& c, uint64_t report_every,
                                    const std::string& name) {
    given(c);
    return gnuradio::make_block_sptr<error_meter_impl>(c, report_every, name);
}

} // namespace gr::pmod3d
