#include "fec/code_rates.h"

#include <stdexcept>

namespace gr::pmod3d {

size_t code_rate_index(const std::string& name) {
    std::string choices;
    for (size_t index = 0; index < code_rates.size(); ++index) {
        if (name == code_rates[index].name)
            return index;
        if (code_rates[index].is_coded())
            choices += (choices.empty() ? "" : ", ") + std::string(code_rates[index].name);
    }
    throw std::invalid_argument("code_rate must be " + choices + " or none, not '" + name + "'");
}

} // namespace gr::pmod3d
