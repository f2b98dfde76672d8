// The latest part of a stream at two samples a symbol.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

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
    void release_before(int64_t index);
    /// With a buffer that has been given and has released as much as this one.
    void swap_branch(int branch, sample_buffer& other);

    /// Valid until the next change.
    sample_window window() const {
        return sample_window{d_samples, d_stored_from, d_end}.since(d_begin);
    }
    /// The first sample that is not the lead-in.
    int64_t first() const { return d_first; }

private:
    /// It never shrinks: growing it again would write every sample twice.
    dual_samples d_samples;
    int64_t d_first = 0, d_begin = 0, d_end = 0;
    /// Released samples stay for a while, but unseen, so that no result depends on how long.
    int64_t d_stored_from = 0;
};

} // namespace gr::pmod3d
