// Compares received labels with the sent ones of the same index, which may come long before them.
//
// While the constellation changes, it passes over each symbol that was not both sent and
// demodulated in the constellation that it counts.
#pragma once

#include "frame/stream_segment.h"
#include "kernels/label_table.h"
#include "modem/sent_bits.h"

#include <gnuradio/pmod3d/constellation.h>

#include <optional>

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
    explicit label_comparator(const constellation::sptr& c);

    /// Both streams begin again from index 0, in the constellation that it counts. The totals go
    /// on. If the sent labels are a copy of the sender's, they do not show when that changes.
    void restart(bool is_sent_a_copy);
    /// Starts the totals anew.
    void count_in(const constellation::sptr& c);
    const constellation& counted() const { return *d_counted; }

    /// The next sent label is the first in `c`, and has this index if that is known.
    void change_sent(const constellation::sptr& c, std::optional<uint64_t> index);
    const constellation& sent_as() const { return *d_sent_as; }
    void add_sent(label_view labels, size_t count);
    sent_bits& sent() { return d_sent; }
    const sent_bits& sent() const { return d_sent; }

    /// The next received label is the first in `c`.
    void change_received(const constellation::sptr& c);
    const constellation& received_as() const { return *d_received_as; }
    /// The next received symbol is the first of this frame.
    void begin_frame(uint64_t index, bool is_missed);
    /// Takes some of the labels, and returns how many. That is 0 only if it awaits_sent().
    size_t add_received(label_view labels, size_t count);
    /// Whether the next received symbol has yet to be sent.
    bool awaits_sent() const;
    bool has_seen_frame() const { return d_frame_start.has_value(); }
    /// How many symbols of the latest frame have come.
    uint64_t frame_symbols() const { return d_next.number - d_frame_start.value_or(0); }
    /// Those that were sent after the last one that was received.
    uint64_t unheard() const;

    /// Whether the latest symbols have had as many errors as guessing would give.
    bool is_guessing() const { return d_is_guessing; }
    /// How many symbols it has passed over since it last counted one.
    uint64_t passed_over() const { return d_passed_over; }
    const comparison_totals& totals() const { return d_totals; }
    void reset_totals();

private:
    /// In the stream of sent labels, the symbol with the number `at` became that numbered `number`.
    struct sent_change {
        uint64_t at, number;
        constellation::sptr symbols;
    };

    /// Of the symbols that d_next counts.
    int bits() const;
    void update_counting();
    size_t compare(label_view labels, size_t count);
    void look_for_guessing();

    constellation::sptr d_counted, d_sent_as, d_received_as;
    label_table d_table, d_sent_table;
    sent_bits d_sent;
    /// Of the next sent symbol, and of the next received one.
    symbol_index d_next_sent, d_next;
    bool d_is_sent_a_copy = false, d_is_counting = true, d_is_missed = false;
    /// The number of the latest frame's first symbol.
    std::optional<uint64_t> d_frame_start;
    /// Without frames: the changes that the received stream has yet to reach, and the constellation
    /// that its next symbol was sent in.
    std::deque<sent_change> d_changes;
    constellation::sptr d_next_sent_as;

    comparison_totals d_totals;
    /// The totals at the last look for guessing.
    error_counts d_looked_at;
    bool d_is_guessing = false;
    uint64_t d_passed_over = 0;
    std::vector<uint8_t> d_patterns, d_sphere, d_phase;
};

} // namespace gr::pmod3d
