// Compares received labels with the sent ones of the same index, which may come long before them.
#pragma once

#include "kernels/label_table.h"
#include "modem/sent_history.h"

#include <gnuradio/pmod3d/constellation.h>

namespace gr::pmod3d {

struct comparison_totals {
    error_counts errors;
    /// In frames that were missed, and in the gaps between frames.
    uint64_t missed = 0;
    /// Those before the first frame of a sender's run, and those whose sent labels were not kept.
    uint64_t skipped = 0;
};

class label_comparator {
public:
    explicit label_comparator(const constellation& c)
        : d_table(c.phase_bits(), c.labels()), d_bits_per_symbol(c.bits_per_symbol()) {}

    /// Both streams begin again from index 0. The totals go on.
    void restart();

    void add_sent(label_view labels, size_t count);
    /// How many more sent labels fit.
    size_t room() const { return d_sent.room(); }
    /// Gives up the oldest sent labels, so that this many fit.
    void make_room(size_t count);

    /// The next received symbol is the first of this frame.
    void begin_frame(uint64_t index, bool is_missed);
    /// Takes some of the labels, and returns how many. That is 0 only if it awaits_sent().
    size_t add_received(label_view labels, size_t count);
    /// Whether the next received symbol has yet to be sent.
    bool awaits_sent() const { return !d_is_missed && d_index >= d_sent.end(); }
    bool has_seen_frame() const { return d_has_seen_frame; }
    /// Whether some frames have had as many errors as guessing would give.
    bool has_met_other_data() const { return d_has_met_other_data; }

    const comparison_totals& totals() const { return d_totals; }
    void reset_totals();

private:
    void look_for_other_data();

    label_table d_table;
    int d_bits_per_symbol;
    sent_history d_sent;
    /// Of the next received symbol.
    uint64_t d_index = 0;
    bool d_is_missed = false, d_has_seen_frame = false;
    comparison_totals d_totals;
    /// The totals at the last look for other data.
    error_counts d_looked_at;
    bool d_has_met_other_data = false;
    std::vector<uint8_t> d_patterns, d_sphere, d_phase;
};

} // namespace gr::pmod3d
