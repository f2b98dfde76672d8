// Spreads a payload's bits over its symbols, and over the bits of their labels.
//
// Bit i goes to place i * step mod the number of places, where a step near the golden section
// keeps any few neighbours far apart. Cut into rows as long as a label, the bits of one column all
// go to the same bit of their labels, at a fixed distance from the row's first symbol. So rows
// move whole, with one jump in memory for each symbol instead of one for each bit.
#pragma once

#include "fec/llr_steps.h"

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
        for (size_t row = 0; count > 0; row = moved(row, d_row_step))
            for (size_t column = 0; column < d_columns.size() && count > 0; ++column, --count)
                visit(place{moved(row, d_columns[column].symbol), d_columns[column].bit});
    }

    /// From bits, one a byte.
    void make_labels(const uint8_t* bits, uint8_t* labels);
    /// Bit b of symbol i has its LLR, which is finite, at planes[b * symbols + i].
    void gather_llrs(const float* planes, llr_steps* llrs);

private:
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
