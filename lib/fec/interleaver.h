// Spreads a payload's bits over its symbols, and over the bits of their labels.
#pragma once

#include <cstdint>

namespace gr::pmod3d {

/// Walks through the places of the bits. Bit i goes to place i * step mod the number of places,
/// where a step near the golden section keeps any few neighbours far apart.
class interleaver {
public:
    interleaver(uint32_t symbols, uint32_t bits_per_symbol);

    uint32_t symbol() const { return d_symbol; }
    /// Within the symbol's label, the most significant being 0.
    uint32_t bit() const { return d_bit; }

    /// On to the next bit's place, without a division.
    void advance() {
        d_bit += d_bit_step;
        const bool carry = d_bit >= d_bits;
        d_bit -= carry ? d_bits : 0;
        d_symbol += d_symbol_step + (carry ? 1 : 0);
        d_symbol -= d_symbol >= d_symbols ? d_symbols : 0;
    }

private:
    uint32_t d_symbols, d_bits;
    uint32_t d_symbol_step, d_bit_step;
    uint32_t d_symbol = 0, d_bit = 0;
};

} // namespace gr::pmod3d
