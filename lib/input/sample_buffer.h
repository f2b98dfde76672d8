// A sliding buffer that holds the latest samples of H and V, addressed by their index in the
// stream.
#pragma once

#include "dsp/dual_samples.h"

#include <memory>

namespace gr::pmod3d {

/// Shared ownership of a buffer's memory. While a hold exists, the samples that were in the buffer
/// when it was taken are neither moved nor overwritten.
using sample_hold = std::array<std::shared_ptr<const void>, branches>;

class sample_buffer {
public:
    /// The number of zeros before a stream's first sample, so that a frame can begin right at the
    /// start.
    static constexpr int64_t lead_in = 192;

    /// Empties the buffer, and begins a stream whose first sample has the index `first`.
    void restart(int64_t first);
    /// Returns where to write the next `count` samples of `branch`. They join the stream at
    /// commit().
    cfloat* room(int branch, size_t count);
    void commit(size_t count) { d_end += int64_t(count); }
    /// Allows the samples before `index` to be discarded.
    void release_before(int64_t index) { d_begin = std::clamp(index, d_begin, d_end); }

    /// Returns the stored samples. The window is valid until the buffer next changes, or for as
    /// long as a hold() taken at the same time exists.
    sample_window window() const;
    /// Returns window() without the lead-in.
    sample_window stream() const { return window().since(d_first); }
    sample_hold hold() const { return {d_stores[0].samples, d_stores[1].samples}; }
    /// Returns the index of the first sample after the lead-in.
    int64_t first() const { return d_first; }

private:
    using memory = std::shared_ptr<std::vector<cfloat>>;

    struct store {
        memory samples;
        /// The stream index of samples[0].
        int64_t first = 0;
        /// The previous allocation, which is reused once no hold refers to it.
        memory spare;

        cfloat* at(int64_t index) const { return samples->data() + (index - first); }
    };

    /// Moves the samples that are still needed to the start of an allocation with room for `count`
    /// more.
    void make_room(store& its, size_t count) const;

    std::array<store, branches> d_stores;
    int64_t d_first = 0, d_begin = 0, d_end = 0;
};

} // namespace gr::pmod3d
