// Chooses the part of the input's band that the receiver listens to.
//
// Unless it is told where, it listens to the centre and searches the rest. A signal elsewhere is
// kept for a while before it is chosen, so that a link in the centre wins over its neighbours.
// A branch with I and Q swapped has the signal on the other side, so that side is kept too.
#pragma once

#include "input/band_search.h"

namespace gr::pmod3d {

class band {
public:
    /// The stream comes in chunks that never cross a multiple of this many samples.
    static constexpr size_t chunk = 4096;

    /// `offset` is in cycles a sample. Without one, the band is searched.
    band(double samples_per_symbol, std::optional<double> offset);

    void append(dual_view samples, size_t count);
    void release_before(int64_t index);

    /// For the end of each chunk. Returns whether the stream is now another one, from its start.
    bool search(bool is_last_chance);
    /// Returns whether a branch, which had no frames in this span, now has the other side's.
    bool try_other_side(int64_t from, int64_t until);
    /// While it is, search() must come before more samples.
    bool is_searching() const { return d_search || d_candidate; }
    /// A header was read here. The skirt of a signal one symbol rate away can do that too.
    void note_header();
    void stop_searching();
    /// A packet arrived.
    void settle();

    const sample_buffer& samples() const { return d_chosen.main.output(); }
    double offset(int branch) const { return d_chosen.main.offset(branch); }

private:
    struct sides {
        tuner main;
        std::optional<tuner> other;

        void append(dual_view samples, size_t count);
    };

    bool may_choose(double offset) const;

    sides d_chosen;
    std::optional<band_search> d_search;
    std::optional<sides> d_candidate;
    std::optional<int64_t> d_first_header;
    double d_samples_per_symbol;
    spur_search d_spurs;
};

} // namespace gr::pmod3d
