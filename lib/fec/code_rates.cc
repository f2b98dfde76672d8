#include "fec/code_rates.h"

#include <algorithm>
#include <numeric>
#include <sstream>
#include <stdexcept>

namespace gr::pmod3d {

code_rate code_rate::named(const std::string& name) {
    if (name == "none")
        return {};
    std::istringstream text(name);
    int16_t above = 0, below = 0;
    char stroke = 0, extra = 0;
    const bool is_fraction = text >> above >> stroke >> below && stroke == '/' && !(text >> extra);
    if (is_fraction && below > 0 && above * whole % below == 0) {
        const code_rate rate{above * whole / below};
        if (rate.exists() && rate.is_coded())
            return rate;
    }
    throw std::invalid_argument("code_rate must be none, or from 1/4 to 9/10 in steps of 1/120, "
                                "such as 1/2, 3/5 or 77/120, not '" +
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
