#include "blocks/outlet.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>

#include <boost/thread/thread.hpp>

#include <thread>

namespace gr::pmod3d {
namespace {

struct subscriber {
    basic_block_sptr block;
    pmt::pmt_t port;

    size_t backlog() const { return block->nmsgs(port); }
    bool is_behind() const { return backlog() >= outlet::backlog_limit; }

    /// One that has finished, or never started, would be waited for in vain.
    bool is_running() const {
        const auto scheduled = std::dynamic_pointer_cast<gr::block>(block);
        if (!scheduled || !scheduled->detail())
            return false;
        // A block without streams is never marked as done.
        const bool has_outputs = scheduled->detail()->noutputs() > 0;
        return !scheduled->detail()->done() && (has_outputs || !scheduled->finished());
    }
};

std::vector<subscriber> subscribers_of(gr::basic_block& block, const pmt::pmt_t& port) {
    std::vector<subscriber> all;
    for (pmt::pmt_t rest = block.message_subscribers(port); pmt::is_pair(rest);
         rest = pmt::cdr(rest))
        all.push_back({global_block_registry.block_lookup(pmt::caar(rest)), pmt::cdar(rest)});
    return all;
}

} // namespace

bool outlet::is_heard() const { return !pmt::is_null(d_block.message_subscribers(d_port)); }

void outlet::offer(const pmt::pmt_t& message) const {
    for (const subscriber& reader : subscribers_of(d_block, d_port))
        if (!reader.is_behind())
            reader.block->post(reader.port, message);
}

void outlet::deliver(const std::vector<pmt::pmt_t>& messages) const {
    for (const subscriber& reader : subscribers_of(d_block, d_port))
        if (!reader.is_behind() || (reader.is_running() && !d_given_up))
            for (const pmt::pmt_t& message : messages)
                reader.block->post(reader.port, message);
}

bool outlet::is_congested(gr::logger& log) {
    constexpr std::chrono::seconds patience(10);
    size_t backlog = 0;
    for (const subscriber& reader : subscribers_of(d_block, d_port))
        if (reader.is_running() && reader.is_behind())
            backlog += reader.backlog();

    if (std::exchange(d_backlog, backlog) != backlog || backlog == 0) {
        d_stuck_since = clock::now();
        d_given_up = false;
    } else if (!d_given_up && clock::now() > d_stuck_since + patience) {
        log.error("a reader of '{:s}' has taken nothing for {:d} s, and now misses packets",
                  pmt::symbol_to_string(d_port), patience.count());
        d_given_up = true;
    }
    return backlog > 0 && !d_given_up;
}

void outlet::wait_until_read() const {
    constexpr std::chrono::milliseconds patience(200), pause(1);
    for (const subscriber& reader : subscribers_of(d_block, d_port)) {
        size_t backlog = reader.backlog();
        clock::time_point progress = clock::now();
        while (backlog > 0 && clock::now() < progress + patience &&
               !boost::this_thread::interruption_requested()) {
            std::this_thread::sleep_for(pause);
            if (reader.backlog() < backlog)
                progress = clock::now();
            backlog = reader.backlog();
        }
    }
}

} // namespace gr::pmod3d
