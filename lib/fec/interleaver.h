// Spreads a payload's bits over its symbols, and over the bit positions within their labels.
//
// Bit i goes to place (i * step) mod the number of places. The step is near the golden section of
// that number, which keeps neighbouring bits far apart.
//
// For speed, the input is cut into rows of one label's length. All bits of one column then go to
// the same bit position of a label, at a fixed distance from the symbol of the row's first bit. So
// whole rows can be moved, with one random memory access per symbol instead of one per bit.
#pragma once

#include "fec/llr_steps.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace gr::pmod3d {

class interleaver {
public:
    /// Arrays of bits and of LLRs must have room for places() + widest_row items.
    static constexpr size_t widest_row = 8;

    struct place {
        size_t symbol;
        /// The bit's position in the symbol's label, where 0 is the most significant.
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

    /// Interleaves `bits`, stored one per byte, into one label per symbol.
    void make_labels(const uint8_t* bits, uint8_t* labels);
    /// Deinterleaves and quantises LLRs. The LLR of bit b of symbol i is at planes[b * symbols +
    /// i], and must be finite.
    void gather_llrs(const float* planes, llr_steps* llrs);

private:
    /// Calls visit(first_bit, symbol) for each row, with the index of the row's first bit and the
    /// symbol to which that bit goes.
    template <class Visitor>
    void for_each_row(Visitor visit) const {
        // The members are copied, because the compiler must assume that a byte stored by the
        // visitor could change them.
        const size_t symbols = d_symbols;
        const size_t step = d_row_step;
        const size_t width = d_columns.size();
        size_t symbol = 0;
#pragma GCC unroll 4
        for (size_t row = 0; row < symbols; ++row) {
            visit(row * width, symbol);
            // This is (symbol + step) mod symbols. The wrong candidate is always the larger: it is
            // either past the end, or has wrapped round below 0.
            symbol = std::min(symbol + step, symbol - (symbols - step));
        }
    }

    size_t moved(size_t symbol, size_t distance) const {
        return symbol + distance - (symbol + distance >= d_symbols ? d_symbols : 0);
    }

    size_t d_symbols = 0, d_row_step = 0;
    /// The places of the first row's bits.
    std::vector<place> d_columns;
    // Each row is stored at the index of the symbol to which its first bit goes.
    std::vector<uint8_t> d_bit_rows;
    std::vector<llr_row> d_llr_rows;
};

} // namespace gr::pmod3d
