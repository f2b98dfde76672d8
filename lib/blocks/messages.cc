#include "blocks/messages.h"

#include <stdexcept>

namespace gr::pmod3d {

std::vector<std::pair<std::string, pmt::pmt_t>> message_entries(const pmt::pmt_t& message) {
    const auto is_entry = [](const pmt::pmt_t& item) {
        return pmt::is_pair(item) && pmt::is_symbol(pmt::car(item));
    };
    if (is_entry(message))
        return {{pmt::symbol_to_string(pmt::car(message)), pmt::cdr(message)}};
    std::vector<std::pair<std::string, pmt::pmt_t>> entries;
    const bool is_pdu = pmt::is_pair(message) && pmt::is_uniform_vector(pmt::cdr(message));
    for (pmt::pmt_t rest = is_pdu ? pmt::car(message) : message; !pmt::is_null(rest);
         rest = pmt::cdr(rest)) {
        if (!pmt::is_pair(rest) || !is_entry(pmt::car(rest)))
            throw std::invalid_argument("it is neither a dictionary nor a (key . value) pair");
        entries.emplace_back(pmt::symbol_to_string(pmt::caar(rest)), pmt::cdar(rest));
    }
    return entries;
}

std::string read_text(const pmt::pmt_t& value, const std::string& key) {
    if (!pmt::is_symbol(value))
        throw std::invalid_argument(key + " must be a string");
    return pmt::symbol_to_string(value);
}

double read_real(const pmt::pmt_t& value, const std::string& key) {
    if (!pmt::is_real(value) && !pmt::is_integer(value))
        throw std::invalid_argument(key + " must be a real number");
    return pmt::to_double(value);
}

} // namespace gr::pmod3d
