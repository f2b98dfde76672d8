// A source block that another thread feeds, so that a program's main thread can read the input.
#pragma once

#include <gnuradio/sync_block.h>

#include <condition_variable>
#include <mutex>

namespace gr::pmod3d {

class sample_feed : public gr::sync_block {
public:
    /// The items for one port.
    struct run {
        const char* first;
        /// The distance from one item to the next, in bytes.
        ptrdiff_t stride;
    };

    sample_feed(int ports, int item_size);

    /// Waits up to 50 ms for room in the outputs, and copies up to `count` items of each port's
    /// run. Returns the number of items copied per port.
    size_t offer(const std::vector<run>& runs, size_t count);
    /// Ends the stream.
    void close();

    int work(int room, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    void copy_out(const std::vector<run>& runs, size_t count) const;

    ptrdiff_t d_item_size;
    std::mutex d_mutex;
    std::condition_variable d_changed;
    /// The unfilled part of the output buffers, which offer() may fill until work() wakes up.
    gr_vector_void_star d_out;
    size_t d_room = 0;
    size_t d_filled = 0;
    bool d_is_closed = false;
};

} // namespace gr::pmod3d
