#include "blocks/sample_feed.h"

#include "dsp/copies.h"

#include <gnuradio/io_signature.h>

#include <boost/thread/thread.hpp>

#include <algorithm>
#include <cstring>
#include <utility>

namespace gr::pmod3d {
namespace {

/// Both offer() and work() wake up this often, so that their threads can be stopped.
constexpr std::chrono::milliseconds longest_wait(50);

} // namespace

sample_feed::sample_feed(int ports, int item_size)
    : gr::sync_block("sample_feed", io_signature::make(0, 0, 0),
                     io_signature::make(ports, ports, item_size)),
      d_item_size(item_size) {}

size_t sample_feed::offer(const std::vector<run>& runs, size_t count) {
    std::unique_lock lock(d_mutex);
    if (!d_changed.wait_for(lock, longest_wait, [&] { return d_room > 0; }))
        return 0;
    // The offering thread does the copy, because it has just read the items and has them in its
    // cache.
    const size_t taken = std::min(count, d_room);
    copy_out(runs, taken);
    for (void*& port : d_out)
        port = static_cast<char*>(port) + ptrdiff_t(taken) * d_item_size;
    d_room -= taken;
    d_filled += taken;
    lock.unlock();
    d_changed.notify_all();
    return taken;
}

void sample_feed::close() {
    const std::lock_guard lock(d_mutex);
    d_is_closed = true;
    d_changed.notify_all();
}

void sample_feed::copy_out(const std::vector<run>& runs, size_t count) const {
    const bool is_h_and_v_in_turn = runs.size() == 2 && d_item_size == sizeof(cfloat) &&
                                    runs[1].first == runs[0].first + d_item_size &&
                                    runs[0].stride == 2 * d_item_size &&
                                    runs[1].stride == 2 * d_item_size;
    if (is_h_and_v_in_turn)
        return deinterleave(reinterpret_cast<const cfloat*>(runs[0].first), count,
                            static_cast<cfloat*>(d_out[0]), static_cast<cfloat*>(d_out[1]));
    for (size_t port = 0; port < runs.size(); ++port) {
        const auto [first, stride] = runs[port];
        const size_t at_once = stride == d_item_size ? count : 1;
        for (size_t i = 0; i < count; i += at_once)
            std::memcpy(static_cast<char*>(d_out[port]) + i * d_item_size,
                        first + ptrdiff_t(i) * stride, at_once * d_item_size);
    }
}

int sample_feed::work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) {
    std::unique_lock lock(d_mutex);
    if (d_is_closed)
        return WORK_DONE;
    d_out = out;
    d_room = room;
    d_changed.notify_all();
    // Wait here for items. After a call that produced nothing, the scheduler would sleep for a
    // quarter of a second.
    while (!d_is_closed && d_filled == 0 && !boost::this_thread::interruption_requested())
        d_changed.wait_for(lock, longest_wait);
    d_room = 0;
    return int(std::exchange(d_filled, 0));
}

} // namespace gr::pmod3d
