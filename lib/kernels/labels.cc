#include "kernels/labels.h"

#include <algorithm>
#include <stdexcept>

namespace gr::pmod3d {

size_t count_valid_labels(const uint8_t* values, size_t count, int bits) {
    uint8_t seen = 0;
    for (size_t i = 0; i < count; ++i) // no early exit, so that it vectorises
        seen |= values[i];
    if (seen >> bits == 0)
        return count;
    return std::find_if(values, values + count, [&](uint8_t v) { return v >> bits != 0; }) - values;
}

void require_labels(const uint8_t* values, size_t count, int bits, const char* what,
                    uint64_t first) {
    const size_t bad = count_valid_labels(values, count, bits);
    if (bad < count)
        throw std::invalid_argument(std::string(what) + " " + std::to_string(values[bad]) +
                                    " at index " + std::to_string(first + bad) +
                                    " is out of range: the largest is " +
                                    std::to_string((1 << bits) - 1));
}

bit_regrouper::progress bit_regrouper::regroup(const uint8_t* in, size_t in_count, uint8_t* out,
                                               size_t out_room) {
    const int in_bits = d_in_bits, out_bits = d_out_bits;
    const unsigned mask = (1U << out_bits) - 1;
    uint32_t held = d_held;
    int held_bits = d_held_bits;
    size_t consumed = 0, produced = 0;
    while (produced < out_room) {
        // Fast path: out_bits input words make exactly in_bits output words, and fit in 64 bits.
        while (held_bits == 0 && in_count - consumed >= size_t(out_bits) &&
               out_room - produced > size_t(in_bits)) {
            uint64_t group = 0;
            for (int k = 0; k < out_bits; ++k)
                group = group << in_bits | in[consumed++];
            for (int k = in_bits - 1; k >= 0; --k, group >>= out_bits)
                out[produced + k] = uint8_t(group & mask);
            produced += in_bits;
        }
        for (; held_bits < out_bits && consumed < in_count; held_bits += in_bits)
            held = held << in_bits | in[consumed++];
        if (held_bits < out_bits)
            break;
        held_bits -= out_bits;
        out[produced++] = uint8_t(held >> held_bits & mask);
    }
    d_held = held;
    d_held_bits = held_bits;
    return {consumed, produced};
}

void bit_regrouper::pad() {
    const int missing = (d_out_bits - d_held_bits % d_out_bits) % d_out_bits;
    d_held <<= missing;
    d_held_bits += missing;
}

void split_labels(const uint8_t* labels, size_t count, int phase_bits, uint8_t* sphere,
                  uint8_t* phase) {
    for (size_t i = 0; i < count; ++i)
        phase[i] = uint8_t(labels[i] & ((1 << phase_bits) - 1));
    for (size_t i = 0; i < count; ++i)
        sphere[i] = uint8_t(labels[i] >> (phase_bits & 7));
}

void join_labels(const uint8_t* sphere, const uint8_t* phase, size_t count, int phase_bits,
                 uint8_t* labels) {
    for (size_t i = 0; i < count; ++i)
        labels[i] = uint8_t(sphere[i] << (phase_bits & 7) | phase[i]);
}

} // namespace gr::pmod3d
