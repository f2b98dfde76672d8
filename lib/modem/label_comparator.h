// Counts errors by comparing received labels with the sent labels of the same index. The sent
// labels may arrive long before the received ones.
//
// Errors are counted for one constellation, the "counted" one. While the constellation is changing,
// a symbol is passed over unless it was both sent and demodulated in the counted constellation.
#pragma once

#include "frame/stream_segment.h"
#include "kernels/label_table.h"
#include "modem/sent_bits.h"

#include <gnuradio/pmod3d/constellation.h>

#include <optional>

namespace gr::pmod3d {

struct comparison_totals {
    error_counts errors;
    /// The number of symbols in missed frames and in the gaps between frames.
    uint64_t missed = 0;
    /// The number of symbols before the first received frame of a sender's run, plus those whose
    /// sent labels were no longer stored.
    uint64_t skipped = 0;
};

class label_comparator {
public:
    explicit label_comparator(const constellation::sptr& c);

    /// Restarts both streams at index 0, in the counted constellation. The totals are kept.
    /// `is_sent_a_copy` means that the sent labels are a local copy of a remote sender's, so they
    /// do not show when that sender changes its constellation.
    void restart(bool is_sent_a_copy);
    /// Makes `c` the counted constellation, and resets the totals.
    void count_in(const constellation::sptr& c);
    const constellation& counted() const { return *d_counted; }

    /// Declares that the sent labels are in the constellation `c` from the next one on. `index` is
    /// that label's stream index, if it is known.
    void change_sent(const constellation::sptr& c, std::optional<uint64_t> index);
    const constellation& sent_as() const { return *d_sent_as; }
    void add_sent(label_view labels, size_t count);
    sent_bits& sent() { return d_sent; }
    const sent_bits& sent() const { return d_sent; }

    /// Declares that the received labels are in the constellation `c` from the next one on.
    void change_received(const constellation::sptr& c);
    const constellation& received_as() const { return *d_received_as; }
    /// Declares that the next received symbol begins a frame, and has the stream index `index`.
    void begin_frame(uint64_t index, bool is_missed);
    /// Consumes up to `count` received labels, and returns how many it took. It returns 0 only if
    /// awaits_sent() is true.
    size_t add_received(label_view labels, size_t count);
    /// Whether the sent label for the next received symbol has yet to arrive.
    bool awaits_sent() const;
    bool has_seen_frame() const { return d_frame_start.has_value(); }
    /// The number of symbols received so far in the latest frame.
    uint64_t frame_symbols() const { return d_next.number - d_frame_start.value_or(0); }
    /// The number of symbols that were sent after the last received one.
    uint64_t unheard() const;

    /// Whether the latest symbols had about as many bit errors as random guessing would give.
    bool is_guessing() const { return d_is_guessing; }
    /// The number of symbols passed over since the last counted one.
    uint64_t passed_over() const { return d_passed_over; }
    const comparison_totals& totals() const { return d_totals; }
    void reset_totals();

private:
    /// A change of the sent constellation. The first symbol in the new constellation `symbols`
    /// would have had the number `at`, and is renumbered as `number`.
    struct sent_change {
        uint64_t at, number;
        constellation::sptr symbols;
    };

    /// The bits per symbol of the constellation in which d_next is numbered.
    int bits() const;
    void update_counting();
    size_t compare(label_view labels, size_t count);
    void look_for_guessing();

    constellation::sptr d_counted, d_sent_as, d_received_as;
    label_table d_table, d_sent_table;
    sent_bits d_sent;
    /// The indices of the next sent symbol and of the next received symbol.
    symbol_index d_next_sent, d_next;
    bool d_is_sent_a_copy = false, d_is_counting = true, d_is_missed = false;
    /// The number of the latest frame's first symbol.
    std::optional<uint64_t> d_frame_start;
    /// For a stream without frames: the changes that the received stream has yet to reach, and the
    /// constellation in which the next received symbol was sent.
    std::deque<sent_change> d_changes;
    constellation::sptr d_next_sent_as;

    comparison_totals d_totals;
    /// The error counts at the last test for guessing.
    error_counts d_looked_at;
    bool d_is_guessing = false;
    uint64_t d_passed_over = 0;
    std::vector<uint8_t> d_patterns, d_sphere, d_phase;
};

} // namespace gr::pmod3d
