#include <gnuradio/pmod3d/receiver.h>

#include "blocks/stream_support.h"
#include "link/link_receiver.h"
#include "link/rate_ladder.h"

#include <gnuradio/block_registry.h>

#include <boost/thread/thread.hpp>
#include <mutex>

namespace gr::pmod3d {
namespace {

constexpr size_t display_symbols = 512;
/// Samples a call: few enough that the source refills meanwhile.
constexpr int batch = unread_history / 4;

/// pmt::dict_add would search and copy the dictionary for every key.
void prepend(pmt::pmt_t& dictionary, const char* key, const pmt::pmt_t& value) {
    dictionary = pmt::acons(pmt::mp(key), value, dictionary);
}

pmt::pmt_t describe(const frame_format& format) {
    pmt::pmt_t dictionary = pmt::make_dict();
    prepend(dictionary, "code_rate", pmt::mp(format.code_rate()));
    prepend(dictionary, "packing", pmt::mp(format.packing()));
    prepend(dictionary, "mode", pmt::mp(format.mode()));
    return dictionary;
}

pmt::pmt_t describe(const received_frame& frame) {
    pmt::pmt_t dictionary = describe(frame.format);
    const matrix2& h = frame.figures.channel;
    prepend(dictionary, "channel", pmt::init_c32vector(4, std::vector<cfloat>(h.begin(), h.end())));
    for (const auto& [name, value] : frame.named_figures())
        prepend(dictionary, name, pmt::from_double(value));
    prepend(dictionary, "crc_ok", pmt::from_bool(frame.crc_ok));
    prepend(dictionary, "position", pmt::from_uint64(frame.first_sample()));
    return dictionary;
}

class receiver_impl : public receiver {
public:
    receiver_impl(double symbol_rate, double sample_rate, const std::string& demodulator)
        : gr::block("receiver", complex_ports(2), io_signature::make(0, 0, 0)),
          d_link(symbol_rate, sample_rate, demodulator) {
        for (const pmt::pmt_t& port : {d_pdus_port, d_mode_port, d_symbols_port})
            message_port_register_out(port);
        // This also keeps the input from being empty at the end of the stream, where the scheduler
        // would stop a sink without a last call.
        set_history(unread_history + 1);
        set_tag_propagation_policy(TPP_DONT);
    }

    std::map<std::string, uint64_t> counts() const override {
        const std::lock_guard lock(d_mutex);
        return d_counts.by_name();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override {
        required[0] = required[1] =
            unread_history + (input_ends_within(*this, unread_history) ? 0 : 1);
    }

    int general_work(int /*noutput_items*/, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& /*out*/) override {
        d_link.keep_symbols(is_heard(d_symbols_port) ? display_symbols : 0);
        d_frames.clear();
        const int count =
            std::min({available[0], available[1], unread_history + batch}) - unread_history;
        const bool ended = input_ends_within(*this, unread_history + count);
        d_link.process(static_cast<const cfloat*>(in[0]) + unread_history,
                       static_cast<const cfloat*>(in[1]) + unread_history, count, d_frames);
        consume_each(count);
        if (ended)
            d_link.finish(d_frames);
        {
            const std::lock_guard lock(d_mutex);
            d_counts = d_link.counts();
        }
        if (!d_warned && !d_link.warning().empty())
            d_logger->warn("{:s}", d_link.warning()), d_warned = true;
        for (const received_frame& frame : d_frames)
            publish(frame);
        // A reader that is told "done" may stop with PDUs still in its queue.
        if (ended || !d_frames.empty())
            wait_for_readers(ended ? 0 : 1024);
        return ended ? WORK_DONE : 0;
    }

private:
    bool is_heard(const pmt::pmt_t& port) { return !pmt::is_null(message_subscribers(port)); }

    void publish(const received_frame& frame) {
        const pmt::pmt_t figures = describe(frame);
        if (is_heard(d_mode_port))
            message_port_pub(d_mode_port, describe(best_format(frame.format, frame.figures.snr_db,
                                                               frame.figures.spread_db)));
        if (!frame.symbols.empty())
            message_port_pub(
                d_symbols_port,
                pmt::cons(figures, pmt::init_c32vector(frame.symbols.size(), frame.symbols)));
        if (frame.crc_ok)
            message_port_pub(d_pdus_port, pmt::cons(figures, pmt::init_u8vector(frame.packet.size(),
                                                                                frame.packet)));
    }

    /// Message queues have no limit, so a fast recording would fill the memory of a slow reader.
    /// One that makes no progress for a while is not waited for.
    void wait_for_readers(size_t backlog) {
        for (pmt::pmt_t rest = message_subscribers(d_pdus_port); pmt::is_pair(rest);
             rest = pmt::cdr(rest)) {
            const basic_block_sptr reader = global_block_registry.block_lookup(pmt::caar(rest));
            size_t queued = reader->nmsgs(pmt::cdar(rest));
            for (int idle = 0; queued > backlog && idle < 200; ++idle) {
                boost::this_thread::sleep(boost::posix_time::milliseconds(1));
                const size_t before = std::exchange(queued, reader->nmsgs(pmt::cdar(rest)));
                idle = queued < before ? 0 : idle;
            }
        }
    }

    const pmt::pmt_t d_pdus_port = pmt::mp("pdus"), d_mode_port = pmt::mp("mode"),
                     d_symbols_port = pmt::mp("symbols");
    link_receiver d_link;
    std::vector<received_frame> d_frames;
    bool d_warned = false;
    mutable std::mutex d_mutex;
    receiver_counts d_counts;
};

} // namespace

receiver::sptr receiver::make(double symbol_rate, double sample_rate,
                              const std::string& demodulator) {
    return gnuradio::make_block_sptr<receiver_impl>(symbol_rate, sample_rate, demodulator);
}

} // namespace gr::pmod3d
