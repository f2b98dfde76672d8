// A frame's position in a test pattern. From it, a receiver can regenerate the frame's packet and
// tell which frames it has missed.
//
// A pattern consists of rounds. Each round goes through the attenuation steps, and each step goes
// through the formats.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::pmod3d {

struct pattern_mark {
    static constexpr uint32_t most_formats = 256, most_steps = 64;
    /// Round numbers wrap to 0 at this value.
    static constexpr uint32_t round_limit = 1 << 21;
    static constexpr uint32_t attenuation_limit = 1 << 11, attenuation_units_per_db = 20;

    uint32_t format = 0, formats = 1;
    uint32_t step = 0, steps = 1;
    /// A pattern of 0 rounds has no end.
    uint32_t round = 0, rounds = 0;
    uint32_t attenuation = 0;

    bool exists() const;
    double attenuation_db() const { return double(attenuation) / attenuation_units_per_db; }
    /// Returns the `length` pseudo-random bytes that the frame with this mark carries.
    std::vector<uint8_t> packet(size_t length) const;
};

} // namespace gr::pmod3d
