// The code rates. The options, the table designers and the frames all use this one definition.
#pragma once

#include <array>
#include <string>

namespace gr::pmod3d {

/// A rate of `parts` / 120. Coded rates run from 1/4 to 9/10, and 120/120 means no code.
struct code_rate {
    static constexpr int whole = 120, lowest = 30, highest = 108;

    int parts = whole;

    /// Parses a fraction, a decimal or "none". Throws std::invalid_argument if there is no such
    /// rate.
    static code_rate named(const std::string& name);

    /// The reduced fraction, or "none".
    std::string name() const;
    bool exists() const { return parts == whole || (parts >= lowest && parts <= highest); }
    bool is_coded() const { return parts != whole; }
    bool is_in_version1() const;
    double value() const { return double(parts) / whole; }
    bool operator==(const code_rate& other) const { return parts == other.parts; }
};

/// The rates of frame version 1. Its header identifies a rate by its index in this array.
inline constexpr std::array<code_rate, 5> version1_rates = {{{120}, {60}, {80}, {90}, {100}}};

} // namespace gr::pmod3d
