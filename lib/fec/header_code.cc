#include "fec/header_code.h"

#include "fec/crc.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

constexpr int crc_bits = 16;
constexpr int outputs = 4;
constexpr int message_bits = header_coded_bits / outputs;
constexpr unsigned generators[outputs] = {0117, 0127, 0155, 0171};
/// A state is the last six input bits, with the newest in the lowest bit.
constexpr int states = 64;
/// States s and s + butterflies lead to states 2 s and 2 s + 1.
constexpr int butterflies = states / 2;

/// For each generator and butterfly s: +1 if the input 0 in state s gives the output 1, and
/// otherwise -1. Every generator taps both ends of the register, so the butterfly's other three
/// branches have the same output or its complement.
const auto& branch_signs() {
    static const auto signs = [] {
        std::array<std::array<float, butterflies>, outputs> made{};
        for (int g = 0; g < outputs; ++g)
            for (unsigned state = 0; state < butterflies; ++state)
                made[g][state] = __builtin_parity((state << 1) & generators[g]) ? 1.0F : -1.0F;
        return made;
    }();
    return signs;
}

/// The wrap-around Viterbi algorithm. The starting state is unknown, so it runs once round the
/// circular trellis, with half a lap extra before and after.
uint64_t most_likely_message(const float* llrs) {
    constexpr int margin = message_bits / 2;
    constexpr int steps = message_bits + 2 * margin;
    const auto& signs = branch_signs();

    float scores[steps + 1][states];
    // Positive where the best path into a state came from the upper half of the states.
    float oldest_was_one[steps][states];
    std::fill_n(scores[0], states, 0.0F);
    for (int step = 0; step < steps; ++step) {
        const float* l = llrs + outputs * ((step + message_bits - margin) % message_bits);
        for (int s = 0; s < butterflies; ++s) {
            const float gain =
                l[0] * signs[0][s] + l[1] * signs[1][s] + l[2] * signs[2][s] + l[3] * signs[3][s];
            const float low = scores[step][s];
            const float high = scores[step][s + butterflies];
            scores[step + 1][2 * s] = std::max(low + gain, high - gain);
            scores[step + 1][2 * s + 1] = std::max(low - gain, high + gain);
            oldest_was_one[step][2 * s] = high - low - 2 * gain;
            oldest_was_one[step][2 * s + 1] = high - low + 2 * gain;
        }
    }

    auto state = int(std::max_element(scores[steps], scores[steps] + states) - scores[steps]);
    uint64_t message = 0;
    for (int step = steps - 1; step >= margin; --step) {
        if (step < margin + message_bits)
            message |= uint64_t(state & 1) << (margin + message_bits - 1 - step);
        state = (state >> 1) | (oldest_was_one[step][state] > 0 ? butterflies : 0);
    }
    return message;
}

/// Returns the circular convolution of the message with the polynomial `taps`, modulo 2. The first
/// bit in time is the most significant.
uint64_t filtered(uint64_t message, unsigned taps) {
    constexpr uint64_t whole = (uint64_t(1) << message_bits) - 1;
    uint64_t sum = 0;
    for (int delay = 0; taps >> delay != 0; ++delay)
        if ((taps >> delay) & 1)
            sum ^= (message >> delay) | (message << (message_bits - delay));
    return sum & whole;
}

/// A shortcut past the Viterbi algorithm. If the signs of the LLRs already form a codeword, that
/// codeword is the most likely, and its message is returned. Otherwise nothing is returned.
std::optional<uint64_t> message_without_errors(const float* llrs) {
    uint64_t streams[outputs] = {};
    for (int n = 0; n < message_bits; ++n)
        for (int g = 0; g < outputs; ++g)
            streams[g] = 2 * streams[g] + (llrs[outputs * n + g] > 0 ? 1 : 0);
    // inverses[0] generators[2] + inverses[1] generators[3] = 1, which inverts the encoder.
    constexpr unsigned inverses[] = {06, 07};
    const uint64_t message = filtered(streams[2], inverses[0]) ^ filtered(streams[3], inverses[1]);
    for (int g = 0; g < outputs; ++g)
        if (filtered(message, generators[g]) != streams[g])
            return std::nullopt;
    return message;
}

} // namespace

std::array<uint8_t, header_coded_bits> encode_header_word(uint32_t word) {
    const uint64_t message = (uint64_t(word) << crc_bits) | crc16(word);
    std::array<uint8_t, header_coded_bits> coded{};
    for (int g = 0; g < outputs; ++g) {
        const uint64_t stream = filtered(message, generators[g]);
        for (int n = 0; n < message_bits; ++n)
            coded[outputs * n + g] = uint8_t((stream >> (message_bits - 1 - n)) & 1);
    }
    return coded;
}

std::optional<uint32_t> decode_header_word(const std::array<float, header_coded_bits>& llrs) {
    const std::optional<uint64_t> plain = message_without_errors(llrs.data());
    const uint64_t message = plain ? *plain : most_likely_message(llrs.data());
    const auto word = uint32_t(message >> crc_bits);
    if (crc16(word) != uint16_t(message))
        return std::nullopt;
    return word;
}

} // namespace gr::pmod3d
