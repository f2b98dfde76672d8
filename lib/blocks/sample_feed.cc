#include "blocks/sample_feed.h"

#include "dsp/copies.h"

#include <gnuradio/io_signature.h>

#include <cstring>

namespace gr::pmod3d {
namespace {

/// Neither side may wait long, or it could not be stopped.
constexpr std::chrono::milliseconds patience(50);

} // namespace

sample_feed::sample_feed(int ports, int item_size)
    : gr::sync_block("sample_feed", io_signature::make(0, 0, 0),
                     io_signature::make(ports, ports, item_size)),
      d_item_size(item_size) {}

size_t sample_feed::offer(std::vector<run> runs, size_t count) {
    std::unique_lock lock(d_mutex);
    d_runs = std::move(runs);
    d_left = count;
    d_changed.notify_all();
    d_changed.wait_for(lock, patience, [&] { return d_left == 0; });
    return count - std::exchange(d_left, 0);
}

void sample_feed::close() {
    const std::lock_guard lock(d_mutex);
    d_is_closed = true;
    d_changed.notify_all();
}

void sample_feed::copy_out(size_t count, const gr_vector_void_star& out) const {
    const bool is_h_and_v_in_turn = d_runs.size() == 2 && d_item_size == sizeof(cfloat) &&
                                    d_runs[1].first == d_runs[0].first + d_item_size &&
                                    d_runs[0].stride == 2 * d_item_size &&
                                    d_runs[1].stride == 2 * d_item_size;
    if (is_h_and_v_in_turn)
        return deinterleave(reinterpret_cast<const cfloat*>(d_runs[0].first), count,
                            static_cast<cfloat*>(out[0]), static_cast<cfloat*>(out[1]));
    for (size_t port = 0; port < d_runs.size(); ++port) {
        const auto [first, stride] = d_runs[port];
        const size_t at_once = stride == d_item_size ? count : 1;
        for (size_t i = 0; i < count; i += at_once)
            std::memcpy(static_cast<char*>(out[port]) + i * d_item_size,
                        first + ptrdiff_t(i) * stride, at_once * d_item_size);
    }
}

int sample_feed::work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) {
    std::unique_lock lock(d_mutex);
    if (!d_changed.wait_for(lock, patience, [&] { return d_is_closed || d_left > 0; }))
        return 0;
    if (d_is_closed)
        return WORK_DONE;
    const size_t count = std::min<size_t>(room, d_left);
    copy_out(count, out);
    for (run& each : d_runs)
        each.first += ptrdiff_t(count) * each.stride;
    d_left -= count;
    const bool is_taken = d_left == 0;
    lock.unlock();
    if (is_taken)
        d_changed.notify_all();
    return int(count);
}

} // namespace gr::pmod3d
