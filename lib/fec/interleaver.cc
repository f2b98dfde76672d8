#include "fec/interleaver.h"

#include <numeric>

namespace gr::pmod3d {

interleaver::interleaver(uint32_t symbols, uint32_t bits_per_symbol)
    : d_symbols(symbols), d_bits(bits_per_symbol) {
    constexpr uint64_t golden_section_per_mille = 382;
    const uint32_t places = symbols * bits_per_symbol;
    auto step = uint32_t(places * golden_section_per_mille / 1000);
    while (std::gcd(step, places) != 1)
        ++step;
    d_symbol_step = step / bits_per_symbol;
    d_bit_step = step % bits_per_symbol;
}

} // namespace gr::pmod3d
