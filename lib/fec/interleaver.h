// Spreads a payload's bits over its symbols, and over the bits of their labels.
//
// Bit i goes to place i * step mod the number of places, where a step near the golden section
// keeps any few neighbours far apart. Cut into rows as long as a label, the bits of one column all
// go to the same bit of their labels, at a fixed distance from the row's first symbol. So rows
// move whole, with one jump in memory for each symbol instead of one for each bit.
#pragma once

#include "fec/llr_steps.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace gr::pmod3d {

class interleaver {
public:
    /// Arrays of bits and of LLRs need this many items more than there are places.
    static constexpr size_t widest_row = 8;

    struct place {
        size_t symbol;
        /// Within the symbol's label, the most significant being 0.
        size_t bit;
    };
    using llr_row = std::array<llr_steps, widest_row>;

    interleaver() = default;
    interleaver(size_t symbols, size_t bits_per_symbol);

    size_t places() const { return d_symbols * d_columns.size(); }

    /// Calls visit(place) for each of the first `count` bits.
    template <class Visitor>
    void for_each_place(size_t count, Visitor visit) const {
        for_each_row([&](size_t first_bit, size_t symbol) {
            for (size_t k = 0; k < d_columns.size() && first_bit + k < count; ++k)
                visit(place{moved(symbol, d_columns[k].symbol), d_columns[k].bit});
        });
    }

    /// From bits, one per byte.
    void make_labels(const uint8_t* bits, uint8_t* labels);
    /// Bit b of symbol i has its LLR, which is finite, at planes[b * symbols + i].
    void gather_llrs(const float* planes, llr_steps* llrs);

private:
    /// Calls visit(index of its first bit, that bit's symbol) for each row.
    template <class Visitor>
    void for_each_row(Visitor visit) const {
        // Copies, as a visitor's store of a byte might change any member.
        const size_t symbols = d_symbols;
        const size_t step = d_row_step;
        const size_t width = d_columns.size();
        size_t symbol = 0;
#pragma GCC unroll 4
        for (size_t row = 0; row < symbols; ++row) {
            visit(row * width, symbol);
            // Of the two, the wrong one is the larger: past the end, or wrapped round below 0.
            symbol = std::min(symbol + step, symbol - (symbols - step));
        }
    }

    size_t moved(size_t symbol, size_t distance) const {
        return symbol + distance - (symbol + distance >= d_symbols ? d_symbols : 0);
    }

    size_t d_symbols = 0, d_row_step = 0;
    /// The places of the first row's bits.
    std::vector<place> d_columns;
    // Each row, at the index of its first symbol.
    std::vector<uint8_t> d_bit_rows;
    std::vector<llr_row> d_llr_rows;
};

} // namespace gr::pmod3d
