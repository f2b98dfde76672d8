// A sink beside a receiver that counts the samples of H and V and measures their peaks. Python is
// too slow to inspect all samples of a fast radio.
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

    /// Returns the largest magnitude of I or Q since the last call, for H and for V.
    std::array<float, branches> take_peaks();
    /// The number of samples per channel so far.
    uint64_t count() const { return d_count; }
    /// Makes the probe finish at its next call, which also ends the blocks that feed it.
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
