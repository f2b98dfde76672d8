#include "fec/code_rates.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <sstream>
#include <stdexcept>

namespace gr::pmod3d {

namespace {

/// Parses a fraction into 120ths. Returns nothing if the text is not a fraction, or is not a whole
/// number of 120ths.
std::optional<int> read_fraction(const std::string& name) {
    std::istringstream text(name);
    int16_t above = 0, below = 0;
    char stroke = 0, extra = 0;
    const bool is_fraction = text >> above >> stroke >> below && stroke == '/' && !(text >> extra);
    if (!is_fraction || below <= 0 || above * code_rate::whole % below != 0)
        return std::nullopt;
    return above * code_rate::whole / below;
}

/// Parses a decimal into 120ths, or returns nothing. The decimal may be rounded: 0.67 and 0.667
/// both mean 2/3.
std::optional<int> read_decimal(const std::string& name) {
    constexpr double rounding = 0.0034;
    std::istringstream text(name);
    text.imbue(std::locale::classic());
    double value = 0;
    char extra = 0;
    if (!(text >> value) || text >> extra || !(value > 0 && value < 1))
        return std::nullopt;
    const double parts = std::round(value * code_rate::whole);
    const bool is_near = std::abs(parts / code_rate::whole - value) < rounding;
    return is_near ? std::optional(int(parts)) : std::nullopt;
}

} // namespace

code_rate code_rate::named(const std::string& name) {
    if (name == "none")
        return {};
    for (const std::optional<int> parts : {read_fraction(name), read_decimal(name)})
        if (parts && code_rate{*parts}.exists() && code_rate{*parts}.is_coded())
            return {*parts};
    throw std::invalid_argument("code_rate must be none, or from 1/4 to 9/10 in steps of 1/120, "
                                "such as 1/2, 0.75 or 77/120, not '" +
                                name + "'");
}

bool code_rate::is_in_version1() const {
    return std::count(version1_rates.begin(), version1_rates.end(), *this) > 0;
}

std::string code_rate::name() const {
    if (!is_coded())
        return "none";
    const int common = std::gcd(parts, whole);
    return std::to_string(parts / common) + "/" + std::to_string(whole / common);
}

} // namespace gr::pmod3d
