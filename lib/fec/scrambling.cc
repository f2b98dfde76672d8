#include "fec/scrambling.h"

#include <algorithm>
#include <functional>
#include <vector>

namespace gr::pmod3d {
namespace {

// The sequence comes from the shift register x^23 + x^18 + 1. The seed is its first 23 bits.
constexpr size_t degree = 23, tap = 18;
constexpr uint32_t seed = 0x4D3A97;

} // namespace

const uint8_t* scrambling_bits() {
    static const std::vector<uint8_t> bits = [] {
        std::vector<uint8_t> made(scrambling_length);
        for (size_t i = 0; i < degree; ++i)
            made[i] = (seed >> (degree - 1 - i)) & 1;
        for (size_t i = degree; i < made.size(); ++i)
            made[i] = made[i - tap] ^ made[i - degree];
        return made;
    }();
    return bits.data();
}

void scramble(const uint8_t* bits, size_t count, uint8_t* scrambled) {
    std::transform(bits, bits + count, scrambling_bits(), scrambled, std::bit_xor());
}

void descramble(llr_steps* llrs, size_t count) {
    const auto flipped = [](llr_steps llr, uint8_t bit) { return llr_steps((llr ^ -bit) + bit); };
    std::transform(llrs, llrs + count, scrambling_bits(), llrs, flipped);
}

} // namespace gr::pmod3d
