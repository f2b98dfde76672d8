#include "blocks/messages.h"

#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

template <class Number>
void append(const std::vector<Number>& numbers, std::vector<cdouble>& all) {
    all.insert(all.end(), numbers.begin(), numbers.end());
}

/// pmt.to_pmt gives a uniform vector for an array, and nested vectors or tuples for lists.
void flatten(const pmt::pmt_t& value, const std::string& key, std::vector<cdouble>& all) {
    if (pmt::is_c32vector(value))
        append(pmt::c32vector_elements(value), all);
    else if (pmt::is_c64vector(value))
        append(pmt::c64vector_elements(value), all);
    else if (pmt::is_f32vector(value))
        append(pmt::f32vector_elements(value), all);
    else if (pmt::is_f64vector(value))
        append(pmt::f64vector_elements(value), all);
    else if (pmt::is_vector(value) || pmt::is_tuple(value))
        for (size_t i = 0; i < pmt::length(value); ++i)
            flatten(pmt::is_tuple(value) ? pmt::tuple_ref(value, i) : pmt::vector_ref(value, i),
                    key, all);
    else if (pmt::is_number(value))
        all.push_back(pmt::to_complex(value));
    else
        throw std::invalid_argument(key + " must hold numbers");
}

} // namespace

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
    if (!pmt::is_real(value) && !pmt::is_integer(value) && !pmt::is_uint64(value))
        throw std::invalid_argument(key + " must be a real number");
    return pmt::is_uint64(value) ? double(pmt::to_uint64(value)) : pmt::to_double(value);
}

pmt::pmt_t read_time(const pmt::pmt_t& value, const std::string& key) {
    std::array<pmt::pmt_t, 2> parts{value, pmt::from_double(0)};
    if (pmt::is_tuple(value) && pmt::length(value) == 2)
        parts = {pmt::tuple_ref(value, 0), pmt::tuple_ref(value, 1)};
    else if (pmt::is_pair(value))
        parts = {pmt::car(value), pmt::cdr(value)};

    // The whole seconds and the fraction stay apart, since one double that holds a GPS time cannot
    // resolve a fraction of a sample.
    const double seconds = read_real(parts[0], key);
    const double fraction = seconds - std::floor(seconds) + read_real(parts[1], key);
    const double whole = std::floor(seconds) + std::floor(fraction);
    if (!(whole >= 0 && whole < 0x1p53))
        throw std::invalid_argument(key + " must be a finite time, 0 or later");
    return pmt::make_tuple(pmt::from_uint64(uint64_t(whole)),
                           pmt::from_double(fraction - std::floor(fraction)));
}

matrix2 read_matrix(const pmt::pmt_t& value, const std::string& key) {
    std::vector<cdouble> all;
    flatten(value, key, all);
    if (all.size() != 4)
        throw std::invalid_argument(key + " must be a 2x2 matrix, not " +
                                    std::to_string(all.size()) + " numbers");
    return {all[0], all[1], all[2], all[3]};
}

pmt::pmt_t to_pmt(const matrix2& m) {
    std::array<cfloat, 4> entries;
    std::copy(m.begin(), m.end(), entries.begin());
    return pmt::init_c32vector(entries.size(), entries.data());
}

} // namespace gr::pmod3d
