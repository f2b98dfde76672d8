#include "blocks/scheduler/outlet.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <boost/thread/thread.hpp>

#include <mutex>
#include <set>
#include <thread>

namespace gr::pmod3d {
namespace {

struct subscriber {
    basic_block_sptr block;
    pmt::pmt_t port;
    /// The pair of block and port, as the scheduler's list of subscribers holds it.
    pmt::pmt_t address;

    size_t backlog() const { return block->nmsgs(port); }
    bool is_behind() const { return backlog() >= outlet::backlog_limit; }

    /// Returns the first output buffer if the subscriber turns messages into a stream and has no
    /// stream input. Returns null otherwise.
    buffer_sptr source_output() const {
        const auto scheduled = std::dynamic_pointer_cast<gr::block>(block);
        const block_detail_sptr detail = scheduled ? scheduled->detail() : nullptr;
        return detail && detail->source_p() && !detail->sink_p() ? detail->output(0) : nullptr;
    }

    /// False if the subscriber has finished or never started, so that waiting for it is useless.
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

constexpr std::chrono::seconds patience(10);
constexpr std::chrono::milliseconds pause(1);

/// Returns the port's subscribers, then the subscribers of their output ports, and so on, nearest
/// first.
std::vector<subscriber> all_downstream(gr::basic_block& block, const pmt::pmt_t& port) {
    std::vector<subscriber> all = subscribers_of(block, port);
    std::set<const basic_block*> visited{&block};
    for (size_t i = 0; i < all.size(); ++i) {
        const basic_block_sptr relay = all[i].block;
        if (!visited.insert(relay.get()).second)
            continue;
        const pmt::pmt_t ports = relay->message_ports_out();
        for (size_t k = 0; k < pmt::length(ports); ++k)
            for (const subscriber& next : subscribers_of(*relay, pmt::vector_ref(ports, k)))
                if (next.block.get() != &block)
                    all.push_back(next);
    }
    return all;
}

bool may_wait_for(const subscriber& reader, std::chrono::steady_clock::time_point deadline) {
    std::this_thread::sleep_for(pause);
    return std::chrono::steady_clock::now() < deadline && reader.is_running() &&
           !boost::this_thread::interruption_requested();
}

/// Returns how many messages the reader has left in its queue.
size_t wait_for_empty_queue(const subscriber& reader, std::chrono::milliseconds its_patience) {
    size_t backlog = reader.backlog();
    auto progress = std::chrono::steady_clock::now();
    while (backlog > 0 && may_wait_for(reader, progress + its_patience)) {
        if (reader.backlog() < backlog)
            progress = std::chrono::steady_clock::now();
        backlog = reader.backlog();
    }
    return backlog;
}

/// A stock source such as PDU to Tagged Stream holds the last PDU that it took until its output has
/// room for all of it. This waits for that room.
void wait_for_last_output(const subscriber& reader, buffer& output) {
    const auto written = [&] {
        const gr::thread::scoped_lock lock(*output.mutex());
        return output.nitems_written();
    };
    const auto has_room = [&] {
        const gr::thread::scoped_lock lock(*output.mutex());
        for (size_t i = 0; i < output.nreaders(); ++i)
            if (2 * (output.nitems_written() - output.reader(i)->nitems_read()) >=
                uint64_t(output.bufsize()))
                return false;
        return true;
    };
    const uint64_t before = written();
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (!has_room() && written() == before)
        if (!may_wait_for(reader, deadline))
            return;
}

std::mutex open_outlets_mutex;
std::set<const outlet*> open_outlets;

} // namespace

bool outlet::is_heard() const { return !pmt::is_null(d_block.message_subscribers(d_port)); }

bool outlet::has_slow_subscriber() const {
    const std::vector<subscriber> all = subscribers_of(d_block, d_port);
    return std::any_of(all.begin(), all.end(), [](const subscriber& each) {
        return each.is_running() && each.is_behind();
    });
}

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
    size_t backlog = 0;
    for (const subscriber& reader : subscribers_of(d_block, d_port))
        if (reader.is_running() && reader.is_behind())
            backlog += reader.backlog();

    if (std::exchange(d_backlog, backlog) != backlog || backlog == 0) {
        d_stuck_since = live_clock::now();
        d_given_up = false;
    } else if (!d_given_up && live_clock::now() > d_stuck_since + patience) {
        log.error("a reader of '{:s}' has taken nothing for {:d} s, and now misses packets",
                  pmt::symbol_to_string(d_port), patience.count());
        d_given_up = true;
    }
    return backlog > 0 && !d_given_up;
}

size_t outlet::wait_until_read() const {
    size_t lost = 0;
    // Only readers that make a stream or relay messages get the long wait. Any other reader takes
    // all waiting messages before it stops, or leaves them for its owner to collect.
    constexpr std::chrono::milliseconds short_patience(200);
    for (const subscriber& reader : all_downstream(d_block, d_port)) {
        const buffer_sptr output = reader.source_output();
        const bool relays = pmt::length(reader.block->message_ports_out()) > 0;
        const size_t left =
            wait_for_empty_queue(reader, output || relays ? patience : short_patience);
        if (output && left == 0)
            wait_for_last_output(reader, *output);
        else if (output)
            lost += left;
    }
    return boost::this_thread::interruption_requested() ? 0 : lost;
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
