// The transmitter's block. frame_modulator makes the frames. This file takes packets from the byte
// input and the port "pdus", and keeps track of the MODCOD to send them in.
#include "blocks/transmitter.h"

#include "blocks/burst_writer.h"
#include "blocks/frame_messages.h"
#include "blocks/messages.h"
#include "blocks/modcod_messages.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/scheduler/wide_buffers.h"
#include "blocks/sender_mark.h"
#include "blocks/stream_support.h"
#include "blocks/tagged_packets.h"

#include <atomic>
#include <deque>
#include <functional>
#include <mutex>

namespace gr::pmod3d {
namespace {

constexpr double long_backlog_seconds = 3;

/// The "tx_time" of a packet's metadata, in the form that gr-uhd takes, or null.
pmt::pmt_t read_send_time(const pmt::pmt_t& metadata) {
    for (const auto& [key, value] : message_entries(metadata))
        if (key == "tx_time")
            return read_time(value, key);
    return nullptr;
}

class transmitter_impl : public restartable<transmitter> {
public:
    transmitter_impl(const modcod& choice, double symbol_rate, double sample_rate, bool continuous,
                     double roll_off)
        : gr::block("transmitter", io_signature::make(0, 1, 1), complex_ports(2)),
          d_modulator(symbol_rate, sample_rate, roll_off), d_bursts(*this, d_modulator, continuous),
          d_symbol_rate(symbol_rate), d_sample_rate(sample_rate), d_asked(choice),
          d_choice(choice) {
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_in(d_pdus_port);
        set_msg_handler(d_pdus_port, [this](const pmt::pmt_t& pdu) { queue(pdu); });
        message_port_register_in(pmt::mp("mode"));
        set_msg_handler(pmt::mp("mode"), [this](const pmt::pmt_t& message) { follow(message); });
    }

    void set_mode(const std::string& mode) override { set("mode", mode); }
    void set_constellation(const constellation::sptr& c) override {
        change([&](modcod& asked) { asked.set_constellation(c); });
    }
    void set_scheme(const std::string& scheme) override { set("scheme", scheme); }
    void set_packing(const std::string& packing) override { set("packing", packing); }
    void set_code_rate(const std::string& rate) override { set("code_rate", rate); }
    void set_pilots(const std::string& pilots) override {
        change([&](modcod& asked) { asked.set_pilots(pilots); });
    }
    void set_for_snr(std::optional<double> snr_db) override {
        change([&](modcod& asked) { asked.set_for_snr(snr_db); });
    }

    size_t backlog() override {
        // Read the port first, so that a PDU that moves from the port to d_pdus meanwhile is not
        // missed.
        const size_t at_port = nmsgs(d_pdus_port);
        return at_port + d_queued;
    }

    bool check_topology(int inputs, int outputs) override {
        suggest_output_size(*this, d_sample_rate);
        return restartable::check_topology(inputs, outputs);
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override {
        const bool has_work = d_bursts.is_continuous() || d_bursts.is_in_burst() ||
                              !d_pdus.empty() ||
                              (d_bytes.holds_bytes() && input_ends_within(*this, 0));
        std::fill(required.begin(), required.end(), has_work ? 0 : 1);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override {
        const bool ended = in.empty() ? finished() : input_ends_within(*this, 0);
        int produced = 0, consumed = 0;
        while (produced < room) {
            if (!d_bursts.is_in_burst() && !take_pdu() &&
                !take_bytes(in, available, consumed, ended))
                break;
            produced += d_bursts.write(out, produced, room);
        }
        consume_each(consumed);
        if (produced > 0 || consumed > 0)
            return produced;
        return ended ? WORK_DONE : d_bursts.write_idle(out, room);
    }

private:
    /// Drops a half-sent burst. PDUs that still wait in the queue are sent.
    void begin_stream() override {
        keep_outputs_wide(*this);
        d_modulator.drop_burst();
        d_bytes.clear();
    }

    void set(const std::string& key, const std::string& name) {
        change([&](modcod& asked) { asked.set(key, name); });
    }

    void change(const std::function<void(modcod&)>& apply) {
        const std::lock_guard lock(d_mutex);
        apply(d_asked);
        try {
            d_asked.require_exists();
            d_choice = d_asked;
        } catch (const std::invalid_argument& error) {
            d_logger->warn("{:s}. Until the mode and the packing fit, the format stays.",
                           error.what());
        }
    }

    void follow(const pmt::pmt_t& message) {
        const std::lock_guard lock(d_mutex);
        try {
            modcod changed = d_choice;
            if (!apply_message(changed, message))
                throw std::invalid_argument(
                    "it has no scheme, mode, packing, code_rate, pilots or for_snr");
            changed.require_exists();
            d_choice = changed;
            d_asked = changed;
        } catch (const std::exception& error) {
            d_logger->error("message ignored: {:s}", error.what());
        }
    }

    void queue(const pmt::pmt_t& pdu) {
        d_pdus.push_back(pdu);
        d_queued = d_pdus.size();
        warn_of_backlog();
    }

    /// Estimates the backlog by assuming that each waiting packet takes as long as the last one
    /// sent.
    void warn_of_backlog() {
        const double seconds = double(d_pdus.size()) * d_frame_seconds;
        if (seconds > long_backlog_seconds && !std::exchange(d_warned_of_backlog, true))
            d_logger->warn(
                "{:d} packets wait to be sent, which takes about {:.0f} s. Their queue has "
                "no limit: watch backlog(), or use the byte input",
                d_pdus.size(), seconds);
    }

    bool begin_frame(const uint8_t* packet, size_t length, const pmt::pmt_t& metadata) {
        std::unique_lock lock(d_mutex);
        modcod choice = d_choice;
        lock.unlock();
        frame_format format;
        pmt::pmt_t send_time;
        try {
            apply_message(choice, without_received_format(metadata));
            format = choice.format_for(length);
            send_time = read_send_time(metadata);
        } catch (const std::invalid_argument& error) {
            d_logger->error("packet dropped: {:s}", error.what());
            return false;
        }
        if (send_time && d_bursts.is_continuous() && !std::exchange(d_warned_of_time, true))
            d_logger->warn("tx_time is ignored: a continuous stream has no bursts to time");
        d_modulator.begin(format, packet);
        d_frame_seconds = double(format.layout().symbols()) / d_symbol_rate;
        warn_of_backlog();
        d_bursts.begin(send_time);
        return true;
    }

    bool take_pdu() {
        // The scheduler can deliver an upstream block's "done" before that block's last PDU.
        while (const pmt::pmt_t late = d_pdus.empty() ? delete_head_nowait(d_pdus_port) : nullptr)
            queue(late);
        while (!d_pdus.empty()) {
            const pmt::pmt_t pdu = d_pdus.front();
            d_pdus.pop_front();
            d_queued = d_pdus.size();
            if (!pmt::is_pair(pdu) || !pmt::is_u8vector(pmt::cdr(pdu))) {
                d_logger->error("message ignored: it is not a PDU of bytes");
                continue;
            }
            size_t length = 0;
            const uint8_t* packet = pmt::u8vector_elements(pmt::cdr(pdu), length);
            if (begin_frame(packet, length, pmt::car(pdu)))
                return true;
        }
        return false;
    }

    bool take_bytes(const gr_vector_const_void_star& in, const gr_vector_int& available,
                    int& consumed, bool ended) {
        if (in.empty())
            return false;
        const auto* bytes = static_cast<const uint8_t*>(in[0]);
        const auto packet = d_bytes.take(bytes, available[0], consumed, ended);
        return packet && begin_frame(packet->bytes.data(), packet->bytes.size(), packet->metadata);
    }

    const pmt::pmt_t d_pdus_port = pmt::mp("pdus");
    frame_modulator d_modulator;
    burst_writer d_bursts;
    double d_symbol_rate, d_sample_rate;
    sender_mark d_mark{unique_id(), {d_symbol_rate, d_sample_rate}};
    std::mutex d_mutex;
    /// The MODCOD that the setters have asked for, and the last valid one, which is sent. They
    /// differ while the packing does not have the requested mode.
    modcod d_asked, d_choice;

    std::deque<pmt::pmt_t> d_pdus;
    tagged_packets d_bytes{*this, *d_logger};
    /// The size of d_pdus, for other threads.
    std::atomic<size_t> d_queued = 0;
    double d_frame_seconds = 0;
    bool d_warned_of_time = false, d_warned_of_backlog = false;
};

} // namespace

transmitter::sptr transmitter::make(const std::string& mode, const std::string& packing,
                                    const std::string& code_rate, double symbol_rate,
                                    double sample_rate, bool continuous, const std::string& pilots,
                                    std::optional<double> for_snr, const std::string& scheme,
                                    double roll_off) {
    const modcod choice({mode, packing, code_rate, pilots, scheme, nullptr, for_snr});
    return make_transmitter(choice, symbol_rate, sample_rate, continuous, roll_off);
}

transmitter::sptr make_transmitter(const modcod& choice, double symbol_rate, double sample_rate,
                                   bool continuous, double roll_off) {
    return gnuradio::make_block_sptr<transmitter_impl>(choice, symbol_rate, sample_rate, continuous,
                                                       roll_off);
}

} // namespace gr::pmod3d
