#include "link/header_code.h"

#include "kernels/mapping.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

constexpr int message_bits = 48;
constexpr int coded_bits = 4 * message_bits;
constexpr int states = 64;
constexpr unsigned generators[4] = {0117, 0127, 0155, 0171};

uint16_t crc16(uint32_t word) {
    uint16_t crc = 0xFFFF;
    for (int bit = 31; bit >= 0; --bit)
        crc = uint16_t(crc << 1 ^ ((crc >> 15 ^ word >> bit) & 1 ? 0x1021 : 0));
    return crc;
}

/// The coded bit that the header's n-th bit repeats. The second copy is on the other polarization.
int source_of(int n) { return 37 * (n < coded_bits ? n : n + 2) % coded_bits; }

const symbol_set& dual_qpsk() {
    static const symbol_set set = [] {
        std::vector<jones_vector> points(16);
        for (int label = 0; label < 16; ++label) {
            const auto level = [&](int bit) { return label >> bit & 1 ? -0.5 : 0.5; };
            points[label] = {cdouble(level(3), level(2)), cdouble(level(1), level(0))};
        }
        return symbol_set(points, 0);
    }();
    return set;
}

/// The Viterbi algorithm, once round the circle with half a lap before and after, because the
/// starting state is unknown. A state is the last six bits, the newest lowest.
uint64_t most_likely_message(const float* llrs) {
    constexpr int half = states / 2, margin = message_bits / 2, steps = message_bits + 2 * margin;
    // Every generator taps both ends, so one metric serves all four branches of a butterfly.
    static const auto signs = [] {
        std::array<std::array<float, half>, 4> made{};
        for (int g = 0; g < 4; ++g)
            for (unsigned state = 0; state < half; ++state)
                made[g][state] = __builtin_parity(state << 1 & generators[g]) ? 1.0F : -1.0F;
        return made;
    }();
    float paths[steps + 1][states];
    float oldest_was_one[steps][states];
    std::fill_n(paths[0], states, 0.0F);
    for (int step = 0; step < steps; ++step) {
        const float* l = llrs + 4 * ((step + message_bits - margin) % message_bits);
        for (int s = 0; s < half; ++s) {
            const float gain =
                l[0] * signs[0][s] + l[1] * signs[1][s] + l[2] * signs[2][s] + l[3] * signs[3][s];
            const float low = paths[step][s], high = paths[step][s + half];
            paths[step + 1][2 * s] = std::max(low + gain, high - gain);
            paths[step + 1][2 * s + 1] = std::max(low - gain, high + gain);
            oldest_was_one[step][2 * s] = high - low - 2 * gain;
            oldest_was_one[step][2 * s + 1] = high - low + 2 * gain;
        }
    }
    auto state = int(std::max_element(paths[steps], paths[steps] + states) - paths[steps]);
    uint64_t message = 0;
    for (int step = steps - 1; step >= margin; --step) {
        if (step < margin + message_bits)
            message |= uint64_t(state & 1) << (margin + message_bits - 1 - step);
        state = state >> 1 | (oldest_was_one[step][state] > 0 ? half : 0);
    }
    return message;
}

} // namespace

void write_training(uint32_t word, dual_samples& frame) {
    const uint64_t message = uint64_t(word) << 16 | crc16(word);
    uint8_t coded[coded_bits];
    auto history = unsigned(message % states);
    for (int n = 0; n < message_bits; ++n) {
        history = history << 1 | unsigned(message >> (message_bits - 1 - n) & 1);
        for (int g = 0; g < 4; ++g)
            coded[4 * n + g] = uint8_t(__builtin_parity(history & generators[g]));
    }
    const uint8_t* scrambling = scrambling_bits().data();
    uint8_t labels[header_symbols] = {};
    for (int n = 0; n < 2 * coded_bits; ++n)
        labels[n / 4] |= (coded[source_of(n)] ^ scrambling[n]) << (3 - n % 4);

    static const symbol_mapper mapper(dual_qpsk());
    frame = preamble();
    frame.resize(training_symbols);
    mapper.map(labels, header_symbols, &frame.h[preamble_symbols], &frame.v[preamble_symbols]);
}

std::optional<uint32_t> decode_header(const cfloat* h, const cfloat* v, const matrix2& channel) {
    float received[2 * coded_bits], llrs[coded_bits] = {};
    soft_detector(dual_qpsk(), channel, 0, false).detect(h, v, header_symbols, received);
    const uint8_t* scrambling = scrambling_bits().data();
    for (int n = 0; n < 2 * coded_bits; ++n)
        llrs[source_of(n)] += received[n] * float(1 - 2 * scrambling[n]);
    const uint64_t message = most_likely_message(llrs);
    const auto word = uint32_t(message >> 16);
    return crc16(word) == uint16_t(message) ? std::optional(word) : std::nullopt;
}

} // namespace gr::pmod3d
