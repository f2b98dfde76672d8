// Finds where a radio's stream lost samples, from the jumps in its rx_time tags.
#pragma once

#include <gnuradio/block.h>

#include <optional>

namespace gr::pmod3d {

class time_jumps {
public:
    struct jump {
        /// The offset of the first sample after the gap.
        uint64_t offset;
        /// Negative if the radio's clock was set back.
        int64_t lost_samples;
    };

    /// An rx_rate tag in the stream overrides `sample_rate`. Without a rate above 0, no jump is
    /// found.
    explicit time_jumps(double sample_rate) : d_rate(sample_rate) {}

    /// Returns the jumps within the next `count` samples of the block's first input.
    std::vector<jump> find(gr::block& block, size_t count);

private:
    struct stamp {
        uint64_t offset;
        double seconds, fraction;
    };

    static std::optional<stamp> read_stamp(const tag_t& tag);

    double d_rate;
    std::optional<stamp> d_last;
};

} // namespace gr::pmod3d
