// Watches H and V beside a receiver, for Python, which cannot look at all of a fast radio's
// samples.
#pragma once

#include "dsp/dual_samples.h"

#include <gnuradio/sync_block.h>

#include <array>
#include <atomic>
#include <mutex>

namespace gr::pmod3d {

class sample_probe : public gr::sync_block {
public:
    sample_probe();

    /// The largest I or Q of H and of V since the last call.
    std::array<float, branches> take_peaks();
    /// Samples so far.
    uint64_t count() const { return d_count; }
    /// Ends the stream at its next samples, and with it whatever feeds the probe.
    void finish() { d_is_finished = true; }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    void watch(dual_view samples, size_t count);

    std::atomic<uint64_t> d_count = 0;
    std::atomic<bool> d_is_finished = false;

    std::mutex d_mutex;
    size_t d_unread = 0;
    std::array<float, branches> d_peaks{};
};

} // namespace gr::pmod3d
