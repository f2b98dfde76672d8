#include "blocks/outlet.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>

#include <boost/thread/thread.hpp>

#include <mutex>
#include <set>
#include <thread>

namespace gr::pmod3d {
namespace {

struct subscriber {
    basic_block_sptr block;
    pmt::pmt_t port;
    /// Both, as the scheduler lists them.
    pmt::pmt_t address;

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
        all.push_back(
            {global_block_registry.block_lookup(pmt::caar(rest)), pmt::cdar(rest), pmt::car(rest)});
    return all;
}

std::mutex open_outlets_mutex;
std::set<const outlet*> open_outlets;

} // namespace

bool outlet::is_heard() const { return !pmt::is_null(d_block.message_subscribers(d_port)); }

bool outlet::offer(const pmt::pmt_t& message) const {
    bool is_for_all = true;
    for (const subscriber& reader : subscribers_of(d_block, d_port)) {
        if (reader.is_behind())
            is_for_all = false;
        else
            reader.block->post(reader.port, message);
    }
    return is_for_all;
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

void outlet::open() {
    const std::lock_guard lock(open_outlets_mutex);
    open_outlets.insert(this);
}

void outlet::close() {
    wait_until_read();
    const std::lock_guard lock(open_outlets_mutex);
    open_outlets.erase(this);
    std::set<basic_block_sptr> still_served;
    for (const outlet* other : open_outlets)
        for (const subscriber& reader : subscribers_of(other->d_block, other->d_port))
            still_served.insert(reader.block);
    for (const subscriber& reader : subscribers_of(d_block, d_port))
        if (still_served.count(reader.block) > 0)
            d_left.push_back(reader.address);
    for (const pmt::pmt_t& address : d_left)
        d_block.message_port_unsub(d_port, address);
}

void outlet::release() {
    const std::lock_guard lock(open_outlets_mutex);
    open_outlets.erase(this);
    for (const pmt::pmt_t& address : std::exchange(d_left, {}))
        d_block.message_port_sub(d_port, address);
}

} // namespace gr::pmod3d
