// The latest part of a stream.
#pragma once

#include "dsp/dual_samples.h"

#include <memory>

namespace gr::pmod3d {

/// While it is held, the samples that it was taken for stay where they are, and as they are.
using sample_hold = std::array<std::shared_ptr<const void>, branches>;

class sample_buffer {
public:
    /// Before its first sample, a stream has this much silence, so that a frame needs no lead-in.
    static constexpr int64_t lead_in = 192;

    /// Begins a stream at this index.
    void restart(int64_t first);
    /// Where the next samples go. They count once they are committed.
    cfloat* room(int branch, size_t count);
    void commit(size_t count) { d_end += int64_t(count); }
    /// Says that earlier samples are no longer needed.
    void release_before(int64_t index) { d_begin = std::clamp(index, d_begin, d_end); }

    /// Valid until the next change, or for as long as a hold() that is taken with it.
    sample_window window() const;
    /// The same, without the lead-in.
    sample_window stream() const { return window().since(d_first); }
    sample_hold hold() const { return {d_stores[0].samples, d_stores[1].samples}; }
    /// The first sample that is not the lead-in.
    int64_t first() const { return d_first; }

private:
    using memory = std::shared_ptr<std::vector<cfloat>>;

    struct store {
        memory samples;
        /// The stream's index of samples[0].
        int64_t first = 0;
        /// The memory before this one, which serves again once nobody holds it.
        memory spare;

        cfloat* at(int64_t index) const { return samples->data() + (index - first); }
    };

    /// Moves the samples that are needed to the start of a memory with room for `count` more.
    void make_room(store& its, size_t count) const;

    std::array<store, branches> d_stores;
    int64_t d_first = 0, d_begin = 0, d_end = 0;
};

} // namespace gr::pmod3d
