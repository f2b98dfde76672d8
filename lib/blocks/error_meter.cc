#include <gnuradio/pmod3d/error_meter.h>

#include "blocks/frame_tag.h"
#include "blocks/scheduler/outlet.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/scheduler/upstream.h"
#include "blocks/stream_support.h"
#include "modem/label_comparator.h"

#include <mutex>

namespace gr::pmod3d {
namespace {

constexpr size_t symbols_a_ber = 1000;

/// Two inputs, with sphere labels and phase labels.
///
/// The last item that was read stays in them. The scheduler would end a sink whose input is empty
/// without another call, and the other pair may have more to give.
class label_input {
public:
    label_input(gr::block& block, int first_port) : d_block(block), d_port(first_port) {}

    void restart() {
        d_held = 0;
        d_is_spoilt = false;
    }

    int port() const { return d_port; }
    /// How many of the items at the read position have been read.
    int held() const { return d_held; }

    bool has_unread() const {
        return !d_is_spoilt && std::min(items_waiting(d_block, d_port),
                                        items_waiting(d_block, d_port + 1)) > d_held;
    }
    bool has_ended() const {
        return d_is_spoilt || port_ends_within(d_block, d_port, d_held) ||
               port_ends_within(d_block, d_port + 1, d_held);
    }
    void require_more(gr_vector_int& required) const {
        required[d_port] = required[d_port + 1] = d_held + 1;
    }

    label_view unread(const gr_vector_const_void_star& in) const {
        return {static_cast<const uint8_t*>(in[d_port]) + d_held,
                static_cast<const uint8_t*>(in[d_port + 1]) + d_held};
    }

    /// How many unread labels may be taken. One that is out of range is logged, and ends the input.
    int count_usable(const constellation& c, gr::logger& log, const gr_vector_int& available,
                     const gr_vector_const_void_star& in) {
        if (d_is_spoilt)
            return 0;
        const auto [sphere, phase] = unread(in);
        const int offered = std::min(available[d_port], available[d_port + 1]) - d_held;
        const int count = count_usable_labels(log, c, {sphere, phase}, std::max(offered, 0),
                                              d_block.nitems_read(d_port) + d_held);
        d_is_spoilt = count == gr::block::WORK_DONE;
        return std::max(count, 0);
    }

    void take(int count) {
        if (count == 0)
            return;
        d_block.consume(d_port, d_held + count - 1);
        d_block.consume(d_port + 1, d_held + count - 1);
        d_held = 1;
    }

private:
    gr::block& d_block;
    int d_port;
    int d_held = 0;
    bool d_is_spoilt = false;
};

double rate(uint64_t errors, uint64_t trials) {
    return double(errors) / double(std::max<uint64_t>(trials, 1));
}

class error_meter_impl : public restartable<error_meter> {
public:
    error_meter_impl(const constellation& c, uint64_t report_every, std::string name)
        : gr::block("error_meter", byte_ports(4), io_signature::make(0, 1, sizeof(float))),
          d_constellation(c), d_report_every(report_every), d_meter_name(std::move(name)),
          d_comparator(c) {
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
    }

    bool start() override {
        d_paces_sender = shares_source_with(*this, "framer");
        d_reports.open();
        return restartable::start();
    }

    bool stop() override {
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
        const bool can_store = d_sent.has_unread() && (d_comparator.room() > 0 || d_paces_sender);
        if (!can_compare && !can_store && !is_at_end())
            (has_received ? d_sent : d_received).require_more(required);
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
        const int received = d_received.count_usable(d_constellation, *d_logger, available, in);
        store_sent(available, in, received == 0);
        d_bers.clear();
        compare(in, received, out.empty() ? SIZE_MAX : room);
        if (d_bers.empty() && is_at_end()) {
            add_ber();
            d_has_ended = true;
        }
        if (out.empty())
            return 0;
        std::copy(d_bers.begin(), d_bers.end(), static_cast<float*>(out[0]));
        return int(d_bers.size());
    }

private:
    void begin_stream() override {
        const std::lock_guard lock(d_mutex);
        d_comparator.restart();
        d_sent.restart();
        d_received.restart();
        d_is_stalled = false;
        d_has_ended = false;
    }

    /// After a frame, more may be received though no more is sent: the sender may start again.
    bool is_at_end() const {
        const bool lacks_sent =
            d_comparator.awaits_sent() && (d_is_stalled || !d_comparator.has_seen_frame());
        return d_received.has_ended() || (lacks_sent && d_sent.has_ended());
    }

    void store_sent(const gr_vector_int& available, const gr_vector_const_void_star& in,
                    bool is_receiver_idle) {
        size_t count = d_sent.count_usable(d_constellation, *d_logger, available, in);
        // To wait here through an outage would stop the sender, and so the outage would never end.
        if (d_paces_sender && is_receiver_idle)
            d_comparator.make_room(std::min(count, sent_history::opening_symbols));
        count = std::min(count, d_comparator.room());
        d_comparator.add_sent(d_sent.unread(in), count);
        d_sent.take(int(count));
    }

    /// As many of the next `count` received symbols as it can, for at most `most_bers` values.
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
        if (d_comparator.has_met_other_data() && !std::exchange(d_has_warned, true))
            d_logger->warn("half of the bits are wrong, as if other data had been sent: both ends "
                           "must count from the same first symbol, also after a restart");
    }

    /// Up to the next report or BER that is due.
    size_t compare_run(label_view labels, size_t count) {
        const uint64_t before = d_comparator.totals().errors.symbols;
        count = std::min(count, symbols_a_ber - d_since_ber);
        if (d_report_every > 0)
            count = std::min<uint64_t>(count, d_report_every - before % d_report_every);
        count = d_comparator.add_received(labels, count);
        d_is_unreported |= count > 0;

        const uint64_t after = d_comparator.totals().errors.symbols;
        if (d_report_every > 0 && after > before && after % d_report_every == 0)
            d_is_unreported = !d_reports.offer(describe());
        d_since_ber += count;
        if (d_since_ber == symbols_a_ber) {
            add_ber();
            d_since_ber = 0;
        }
        return count;
    }

    /// A dead link must not read as a perfect one.
    void add_ber() {
        if (d_comparator.totals().errors.symbols > 0)
            d_bers.push_back(float(ber()));
    }

    double ber() const {
        const error_counts& errors = d_comparator.totals().errors;
        return rate(errors.sphere_bit_errors + errors.phase_bit_errors,
                    errors.symbols * d_constellation.bits_per_symbol());
    }

    pmt::pmt_t describe() const {
        const auto& [errors, missed, skipped] = d_comparator.totals();
        const constellation& c = d_constellation;
        const double ser = rate(errors.symbol_errors, errors.symbols);
        const std::pair<const char*, double> rates[] = {
            {"throughput", c.bits_per_symbol() * (1 - ser)},
            {"phase_ber", rate(errors.phase_bit_errors, errors.symbols * c.phase_bits())},
            {"sphere_ber", rate(errors.sphere_bit_errors, errors.symbols * c.sphere_bits())},
            {"ser", ser},
            {"ber", ber()}};
        const std::pair<const char*, uint64_t> counts[] = {
            {"skipped_symbols", skipped},
            {"missed_symbols", missed},
            {"bit_errors", errors.sphere_bit_errors + errors.phase_bit_errors},
            {"symbol_errors", errors.symbol_errors},
            {"symbols", errors.symbols}};
        pmt::pmt_t made = pmt::make_dict();
        for (const auto& [key, count] : counts)
            made = pmt::acons(pmt::mp(key), pmt::from_long(long(count)), made);
        for (const auto& [key, value] : rates)
            made = pmt::acons(pmt::mp(key), pmt::from_double(value), made);
        return d_meter_name.empty() ? made
                                    : pmt::acons(pmt::mp("name"), pmt::mp(d_meter_name), made);
    }

    constellation d_constellation;
    uint64_t d_report_every;
    std::string d_meter_name;
    outlet d_reports{*this, "figures"};
    label_input d_sent{*this, 0}, d_received{*this, 2};

    mutable std::mutex d_mutex;
    label_comparator d_comparator;
    /// Whether the source of the sent labels feeds a framer too, which stops if they are not read.
    bool d_paces_sender = false;
    /// Received symbols wait for their sent ones.
    bool d_is_stalled = false;
    bool d_has_ended = false, d_is_unreported = false, d_has_warned = false;
    size_t d_since_ber = 0;
    std::vector<float> d_bers;
};

} // namespace

error_meter::sptr error_meter::make(const constellation::sptr& c, uint64_t report_every,
                                    const std::string& name) {
    return gnuradio::make_block_sptr<error_meter_impl>(given(c), report_every, name);
}

} // namespace gr::pmod3d
