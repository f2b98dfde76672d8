// The receiver's time limits, kept together because they depend on each other.
//
// All are in samples of the front end's output, which has two samples per symbol. An "examination"
// is one search for impairments, and a "rewind" reprocesses earlier samples with the corrections
// that it found (see examination.h).
#pragma once

#include "dsp/spur_search.h"
#include "frame/header.h"
#include "input/input_rate.h"

namespace gr::pmod3d {

struct time_limits {
    /// The furthest that a rewind goes back. This covers a frame of 160,000 samples, the longest
    /// inter-channel delay, and two intervals between examinations. Longer frames exist at the
    /// lowest data rates. They are received too, but one that fails may be out of a rewind's reach.
    static constexpr int64_t longest_memory = 3 << 18;
    /// How many samples are kept before the earliest point to which a rewind can go back. A weak
    /// spur needs this many samples to be detected, and a spur canceller converges within half of
    /// them.
    static constexpr auto history = int64_t(spur_search::useful_samples);
    /// The shortest gap after a good frame in which another frame could have been missed. It is the
    /// preamble and header of the shortest possible frame, plus an allowance of 128 symbols,
    /// because the end of the earlier frame is recorded only roughly.
    static constexpr int64_t shortest_gap = 2 * (128 + opening_symbols);
    /// Successive examinations overlap by this much, because a frame that begins this close to the
    /// end of one examination may be detectable only in the next.
    static constexpr int64_t overlap = 1024;

    /// The limits of the timer's interval between examinations (see schedule.h). The raw input of
    /// two intervals must still be stored so that it can be retuned, so the intervals are shorter
    /// at high sample rates.
    int64_t longest_interval, shortest_interval;
    /// The longest inter-channel delay that is searched for: 100,000 input samples and a small
    /// margin.
    int64_t longest_delay;
    /// How long the receiver waits before it retunes to a signal elsewhere in the band, in case a
    /// frame appears at the tuned frequency. This is 40,000 symbols, or less at high sample rates.
    int64_t patience;

    explicit time_limits(const input_rate& rate)
        : longest_interval(std::min<int64_t>(
              1 << 18, rate.tuned_index(rate.longest_history() / 2 - rate.block()))),
          shortest_interval(std::min<int64_t>(1 << 14, longest_interval)),
          longest_delay(rate.tuned_index(101'000) + 1),
          patience(std::min<int64_t>(80'000, longest_interval)) {}

    /// Returns how long "one-sided" frames, in which one eigenmode of the channel is over 10 dB
    /// weaker than the other, are treated as suspicious. Such frames may mean that one receive
    /// channel is delayed. After this time, an examination would have found that delay.
    int64_t one_sided_doubt() const { return longest_delay + 2 * longest_interval; }
};

} // namespace gr::pmod3d
