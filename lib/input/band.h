// Chooses the part of the input's band that the receiver listens to, and moves it with the link.
//
// It searches until a frame passes, and again whenever the link is lost. A signal that may be a
// neighbour is kept for a while before it is chosen, so that a link where it listens wins.
// A branch with I and Q swapped has the signal on the other side, so that side is kept too.
//
// Positions count the tuned samples, at two a symbol, unless they are called the input's.
#pragma once

#include "input/band_search.h"
#include "input/input_history.h"

namespace gr::pmod3d {

/// What the receiver makes of the place that it listens to.
struct listening_status {
    /// The start of the latest header that was read.
    std::optional<int64_t> last_header{};
    /// Whether it is in the frame that follows a good one.
    bool is_receiving = false;
    bool is_last_chance = false;
};

class band {
public:
    /// The stream comes in chunks that never cross a multiple of this many samples.
    static constexpr size_t chunk = 4096;

    /// `offset` is in cycles a sample. Without one, all of the band is searched.
    band(double samples_per_symbol, std::optional<double> offset);

    void append(dual_view samples, size_t count);
    /// What it decides rests on the input before this sample alone, though more may have come.
    void advance_to(int64_t input_end) { d_input_end = input_end; }
    /// Where that sample has brought samples() to.
    int64_t horizon() const { return tuner::output_end(d_samples_per_symbol, usable_input_end()); }
    /// In input samples: how much more must come than samples() shows.
    int64_t latency() const { return d_input.latency(); }
    void release_before(int64_t index);

    /// For the end of each chunk. Returns whether samples() is now another stream.
    bool search(const listening_status& status);
    /// Returns whether a branch, which had no frames in this span, now has the other side's.
    bool try_other_side(int64_t from, int64_t until);
    /// Whether the frame that starts here is only the skirt or the alias of a link elsewhere.
    /// search() then chooses that link.
    bool is_echo(int64_t frame_start, int64_t frame_end);
    /// Whether this frame goes on from a link that was found elsewhere, and is yet to be chosen.
    /// search() then chooses that link, and comes back here when it has lost it.
    bool must_wait(int64_t frame_start, int64_t frame_end);
    /// A frame has passed, which was surely there up to this sample.
    void settle(int64_t present_until);
    void note_skipped(int64_t frame_end) { d_heard_until = input_index(frame_end); }
    /// Makes samples() anew, moved by so many symbol rates, if it can do that from `needed_from`
    /// on.
    bool retune(const std::array<double, branches>& symbol_rates, int64_t needed_from);

    /// Home is the offset that was given, or else the centre.
    bool is_at_home() const { return offsets() == home(); }
    /// What samples() would be there, from about this one on.
    tuner tuned_to_home(int64_t first) const;
    void go_home();

    /// As share_of_pulses(), of the input in this span.
    double pulses_in(int64_t from, int64_t until) const;
    /// Makes samples() anew, as far back as the input is kept.
    void begin_blanking();

    const sample_buffer& samples() const {
        return d_chosen ? d_chosen->main.output() : d_input.samples();
    }
    branch_offsets offsets() const {
        return d_chosen ? d_chosen->main.offsets() : branch_offsets{};
    }

private:
    struct sides {
        tuner main;
        std::optional<tuner> other;

        void follow(const sample_window& input);
    };

    struct candidate {
        found_link link;
        sides tuned;
        /// A header from here on, where the receiver listens, shows that it is a neighbour.
        int64_t contested_from;
        bool is_source = false, has_jumped_here = false;
    };

    branch_offsets home() const { return {d_home.value_or(0), d_home.value_or(0)}; }
    int64_t input_index(int64_t index) const;
    int64_t usable_input_end() const { return d_input_end - latency(); }
    sample_window usable_input() const { return d_input.window().until(usable_input_end()); }
    sides tuned_to(branch_offsets offsets, int64_t first_input, bool with_other_side) const;
    void tune(branch_offsets offsets, bool with_other_side);
    band_search& begin_search(int64_t first_input);
    void search_again();
    void look(const sample_window& input, bool is_impatient);
    bool is_source_of(candidate& found, int64_t frame_start);
    bool is_due(const candidate& found, bool is_last_chance) const;

    double d_samples_per_symbol;
    std::optional<double> d_home;
    input_history d_input;
    int64_t d_input_end = 0;
    /// Nothing if the input will do as it is.
    std::optional<sides> d_chosen;
    std::optional<band_search> d_search;
    std::optional<candidate> d_candidate;
    /// In the input. Nothing before the first good frame.
    std::optional<int64_t> d_heard_until;
    spur_search d_spurs;
};

} // namespace gr::pmod3d
