#include "modem/label_comparator.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

label_table table_of(const constellation& c) { return {c.phase_bits(), c.labels()}; }

} // namespace

label_comparator::label_comparator(const constellation::sptr& c)
    : d_counted(c), d_sent_as(c), d_received_as(c), d_table(table_of(*c)), d_sent_table(d_table),
      d_sent(c->bits_per_symbol()), d_next_sent_as(c) {}

void label_comparator::restart(bool is_sent_a_copy) {
    label_comparator fresh(d_counted);
    fresh.d_is_sent_a_copy = is_sent_a_copy;
    fresh.d_totals = d_totals;
    fresh.d_looked_at = d_totals.errors;
    *this = std::move(fresh);
}

void label_comparator::count_in(const constellation::sptr& c) {
    d_counted = c;
    d_table = table_of(*c);
    reset_totals();
    update_counting();
}

void label_comparator::reset_totals() {
    d_totals = {};
    d_looked_at = {};
    d_is_guessing = false;
    d_passed_over = 0;
}

int label_comparator::bits() const {
    return (has_seen_frame() ? d_counted : d_next_sent_as)->bits_per_symbol();
}

void label_comparator::update_counting() {
    for (; !has_seen_frame() && !d_changes.empty() && d_changes.front().at <= d_next.number;
         d_changes.pop_front()) {
        d_next.number = d_changes.front().number;
        d_next_sent_as = d_changes.front().symbols;
    }
    const bool was_sent_so =
        has_seen_frame() ? d_is_sent_a_copy ||
                               (d_next.era == d_next_sent.era && d_sent_as->is_same_as(*d_counted))
                         : d_next_sent_as->is_same_as(*d_counted);
    d_is_counting = was_sent_so && d_received_as->is_same_as(*d_counted);
}

void label_comparator::change_sent(const constellation::sptr& c, std::optional<uint64_t> index) {
    // A block that could not consume its input sees the same tag again, so a repeat is ignored.
    if (index ? *index == d_next_sent.joined() : c->is_same_as(*d_sent_as))
        return;
    d_sent_as = c;
    d_sent_table = table_of(*c);
    const uint64_t at = d_next_sent.number;
    if (index) {
        d_next_sent = symbol_index::of(*index);
        d_sent.set_given_bits(c->bits_per_symbol());
        d_changes.push_back({at, d_next_sent.number, c});
    } else {
        d_sent.reinterpret(c->bits_per_symbol());
        d_next_sent_as = c;
    }
    update_counting();
}

void label_comparator::add_sent(label_view labels, size_t count) {
    d_patterns.resize(count);
    d_sent_table.join(labels, count, d_patterns.data());
    d_sent.append(d_patterns.data(), count);
    d_next_sent.number += count;
}

void label_comparator::change_received(const constellation::sptr& c) {
    d_received_as = c;
    update_counting();
}

void label_comparator::begin_frame(uint64_t index, bool is_missed) {
    const symbol_index first = symbol_index::of(index);
    const bool is_new_era = first.era != d_next.era;
    const bool goes_on = has_seen_frame() && !is_new_era && first.number >= d_next.number;
    // The remote sender has changed its constellation, so the totals belong to the previous one.
    if (has_seen_frame() && is_new_era && d_is_sent_a_copy)
        reset_totals();
    else if (d_is_counting && goes_on)
        d_totals.missed += first.number - d_next.number;
    else if (d_is_counting && first.era == 0)
        d_totals.skipped += first.number;
    d_next = first;
    d_frame_start = first.number;
    d_is_missed = is_missed;
    d_changes.clear();
    update_counting();
    if (d_is_counting)
        d_sent.release_before(d_next.number, bits());
}

bool label_comparator::awaits_sent() const {
    // Without frames, only the sent labels show where the constellation changes.
    const bool needs_sent = !has_seen_frame() || (d_is_counting && !d_is_missed);
    return needs_sent && d_next.number >= d_sent.end(bits());
}

uint64_t label_comparator::unheard() const {
    const uint64_t end = d_next_sent.number * d_sent_as->bits_per_symbol() / bits();
    return d_is_counting && end > d_next.number ? end - d_next.number : 0;
}

size_t label_comparator::add_received(label_view labels, size_t count) {
    if (awaits_sent())
        return 0;
    if (!has_seen_frame()) {
        const uint64_t steady_until = d_changes.empty() ? UINT64_MAX : d_changes.front().at;
        count =
            std::min<uint64_t>(count, std::min(steady_until, d_sent.end(bits())) - d_next.number);
    }
    if (d_is_counting)
        count = compare(labels, count);
    d_passed_over = d_is_counting ? 0 : d_passed_over + count;
    d_next.number += count;
    if (d_is_counting || !has_seen_frame())
        d_sent.release_before(d_next.number, bits());
    if (!d_changes.empty())
        update_counting();
    return count;
}

size_t label_comparator::compare(label_view labels, size_t count) {
    const auto [patterns, found] =
        d_is_missed ? sent_history::run{nullptr, count} : d_sent.at(d_next.number, bits(), count);
    if (!patterns) {
        (d_is_missed ? d_totals.missed : d_totals.skipped) += found;
        return found;
    }
    d_sphere.resize(found);
    d_phase.resize(found);
    d_table.split(patterns, found, d_sphere.data(), d_phase.data());
    d_table.count_errors({d_sphere.data(), d_phase.data()}, labels, found, d_totals.errors);
    look_for_guessing();
    return found;
}

void label_comparator::look_for_guessing() {
    // Any frame that the receiver can find at all has a BER far below this.
    constexpr double guessing_ber = 0.46;
    constexpr uint64_t fewest_symbols = 2048;
    const error_counts& now = d_totals.errors;
    const uint64_t symbols = now.symbols - d_looked_at.symbols;
    if (symbols < fewest_symbols)
        return;
    const uint64_t errors = (now.sphere_bit_errors - d_looked_at.sphere_bit_errors) +
                            (now.phase_bit_errors - d_looked_at.phase_bit_errors);
    d_is_guessing = double(errors) > guessing_ber * double(symbols * d_counted->bits_per_symbol());
    d_looked_at = now;
}

} // namespace gr::pmod3d
