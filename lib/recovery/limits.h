// The receiver's limits in time that depend on each other. All count samples at two per symbol.
#pragma once

#include "dsp/spur_search.h"
#include "frame/header.h"
#include "input/input_rate.h"

namespace gr::pmod3d {

struct time_limits {
    /// How far the receiver goes back at most. The longest frame (160,000), the longest
    /// inter-channel delay and two intervals between examinations fit in it.
    static constexpr int64_t longest_memory = 3 << 18;
    /// Samples are kept for this long before the place that it can go back to, since a weak spur
    /// shows only in so many. A spur canceller settles in half of them.
    static constexpr auto history = int64_t(spur_search::useful_samples);
    /// The end of a good frame, and then the shortest frame that there is. A shorter gap hides
    /// none.
    static constexpr int64_t shortest_gap = 2 * (128 + opening_symbols);
    /// A frame may begin this long before the end of one examination, and only show in the next.
    static constexpr int64_t overlap = 1024;

    /// Between examinations. The input of two intervals must still be there to be tuned again, so
    /// they are shorter at high sample rates.
    int64_t longest_interval, shortest_interval;
    /// Between the channels: 100,000 input samples, with some to spare.
    int64_t longest_delay;
    /// A link elsewhere in the band waits this long (40,000 symbols), in case one comes where the
    /// receiver listens.
    int64_t patience;

    explicit time_limits(const input_rate& rate)
        : longest_interval(std::min<int64_t>(
              1 << 18, rate.tuned_index(rate.longest_history() / 2 - rate.block()))),
          shortest_interval(std::min<int64_t>(1 << 14, longest_interval)),
          longest_delay(rate.tuned_index(101'000) + 1),
          patience(std::min<int64_t>(80'000, longest_interval)) {}

    /// Frames that pass in one polarization alone may be half of a link whose other channel is
    /// late. After this long, an examination would have found that.
    int64_t one_sided_doubt() const { return longest_delay + 2 * longest_interval; }
};

} // namespace gr::pmod3d
