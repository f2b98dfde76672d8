#include "frame/pattern_mark.h"

namespace gr::pmod3d {
namespace {

/// SplitMix64, of Steele, Lea and Flood: neighbouring seeds give unrelated words.
uint64_t next_word(uint64_t& state) {
    state += 0x9E3779B97F4A7C15;
    uint64_t word = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
    word = (word ^ (word >> 27)) * 0x94D049BB133111EB;
    return word ^ (word >> 31);
}

} // namespace

bool pattern_mark::exists() const {
    const bool has_format = format < formats && formats <= most_formats;
    const bool has_step = step < steps && steps <= most_steps;
    const bool has_round = rounds < round_limit && round < (rounds == 0 ? round_limit : rounds);
    return has_format && has_step && has_round && attenuation < attenuation_limit;
}

std::vector<uint8_t> pattern_mark::packet(size_t length) const {
    uint64_t state = (uint64_t(round) * most_steps + step) * most_formats + format;
    std::vector<uint8_t> bytes(length);
    uint64_t word = 0;
    for (size_t i = 0; i < length; ++i) {
        word = i % sizeof word == 0 ? next_word(state) : word << 8;
        bytes[i] = uint8_t(word >> 56);
    }
    return bytes;
}

} // namespace gr::pmod3d
