#include "modem/sent_bits.h"

#include <algorithm>

namespace gr::pmod3d {

void sent_bits::set_given_bits(int bits) {
    d_given_bits = bits;
    d_regrouper.set_in_bits(bits);
}

void sent_bits::reinterpret(int bits) {
    d_kept_bits = d_given_bits = bits;
    d_regrouper = bit_regrouper(bits, bits);
}

void sent_bits::append(const uint8_t* patterns, size_t count) {
    if (d_given_bits == d_kept_bits && d_regrouper.held_bits() == 0)
        return d_history.append(patterns, count);
    d_kept.resize(count * d_given_bits / d_kept_bits + 2);
    const size_t made = d_regrouper.regroup(patterns, count, d_kept.data(), d_kept.size()).produced;
    d_history.append(d_kept.data(), made);
}

void sent_bits::finish() {
    if (d_regrouper.held_bits() == 0)
        return;
    d_regrouper.pad();
    append(nullptr, 0);
}

size_t sent_bits::room() const { return d_history.room() * d_kept_bits / d_given_bits; }

void sent_bits::make_room(size_t count) {
    const size_t kept = (count * d_given_bits + d_kept_bits - 1) / d_kept_bits;
    if (d_history.room() < kept)
        d_history.release_before(d_history.end() + kept - sent_history::capacity);
}

sent_history::run sent_bits::at(uint64_t number, int bits, size_t most) {
    most = std::min<uint64_t>(most, end(bits) - number);
    if (bits == d_kept_bits) {
        const sent_history::run found = d_history.at(number);
        return {found.patterns, std::min(found.count, most)};
    }
    // Every d_kept_bits symbols, a symbol boundary coincides with that of a stored pattern. Reading
    // starts at the last such boundary.
    const size_t before = number % d_kept_bits;
    const uint64_t first = (number - before) * bits / d_kept_bits;
    const size_t needed = ((before + most) * bits + d_kept_bits - 1) / d_kept_bits;
    d_kept.clear();
    while (d_kept.size() < needed) {
        const sent_history::run found = d_history.at(first + d_kept.size());
        const size_t count = std::min(found.count, needed - d_kept.size());
        if (!found.patterns)
            return {nullptr, std::clamp<size_t>(count * d_kept_bits / bits, 1, most)};
        d_kept.insert(d_kept.end(), found.patterns, found.patterns + count);
    }
    d_read.resize(before + most);
    bit_regrouper(d_kept_bits, bits).regroup(d_kept.data(), needed, d_read.data(), d_read.size());
    return {&d_read[before], most};
}

} // namespace gr::pmod3d
