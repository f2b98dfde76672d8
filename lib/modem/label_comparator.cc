#include "modem/label_comparator.h"

#include <algorithm>

namespace gr::pmod3d {

void label_comparator::restart() {
    d_sent = {};
    d_index = 0;
    d_is_missed = false;
    d_has_seen_frame = false;
}

void label_comparator::add_sent(label_view labels, size_t count) {
    d_patterns.resize(count);
    d_table.join(labels, count, d_patterns.data());
    d_sent.append(d_patterns.data(), count);
}

void label_comparator::make_room(size_t count) {
    if (room() < count)
        d_sent.release_before(d_sent.end() + count - sent_history::capacity);
}

void label_comparator::reset_totals() {
    d_totals = {};
    d_looked_at = {};
}

void label_comparator::look_for_other_data() {
    // Any frame that is found at all has a BER far under this.
    constexpr double guessing_ber = 0.46;
    constexpr uint64_t fewest_symbols = 2048;
    const error_counts& now = d_totals.errors;
    const uint64_t symbols = now.symbols - d_looked_at.symbols;
    if (symbols < fewest_symbols)
        return;
    const uint64_t errors = (now.sphere_bit_errors - d_looked_at.sphere_bit_errors) +
                            (now.phase_bit_errors - d_looked_at.phase_bit_errors);
    d_has_met_other_data |= double(errors) > guessing_ber * double(symbols * d_bits_per_symbol);
    d_looked_at = now;
}

void label_comparator::begin_frame(uint64_t index, bool is_missed) {
    look_for_other_data();
    if (d_has_seen_frame && index >= d_index)
        d_totals.missed += index - d_index;
    else
        d_totals.skipped += index;
    d_has_seen_frame = true;
    d_index = index;
    d_is_missed = is_missed;
    d_sent.release_before(d_index);
}

size_t label_comparator::add_received(label_view labels, size_t count) {
    if (awaits_sent())
        return 0;
    const sent_history::run sent =
        d_is_missed ? sent_history::run{nullptr, count} : d_sent.at(d_index);
    count = std::min(count, sent.count);
    if (sent.patterns) {
        d_sphere.resize(count);
        d_phase.resize(count);
        d_table.split(sent.patterns, count, d_sphere.data(), d_phase.data());
        d_table.count_errors({d_sphere.data(), d_phase.data()}, labels, count, d_totals.errors);
    } else {
        (d_is_missed ? d_totals.missed : d_totals.skipped) += count;
    }
    d_index += count;
    d_sent.release_before(d_index);
    return count;
}

} // namespace gr::pmod3d
