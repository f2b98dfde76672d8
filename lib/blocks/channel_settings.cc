#include "blocks/channel_settings.h"

#include "blocks/messages.h"

#include <algorithm>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

template <class Number>
void append(const std::vector<Number>& numbers, std::vector<cdouble>& all) {
    all.insert(all.end(), numbers.begin(), numbers.end());
}

/// pmt.to_pmt gives a uniform vector for an array, and nested vectors or tuples for lists.
void flatten(const pmt::pmt_t& value, std::vector<cdouble>& all) {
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
                    all);
    else if (pmt::is_number(value))
        all.push_back(pmt::to_complex(value));
    else
        throw std::invalid_argument("channel must hold numbers");
}

matrix2 read_matrix(const pmt::pmt_t& value) {
    std::vector<cdouble> all;
    flatten(value, all);
    if (all.size() != 4)
        throw std::invalid_argument("channel must be a 2x2 matrix, not " +
                                    std::to_string(all.size()) + " numbers");
    return {all[0], all[1], all[2], all[3]};
}

} // namespace

matrix2 channel_settings::product() const {
    noise_variance(snr_db);
    require_finite(channel, "channel");
    return multiply(channel_matrix(xpd_db, pdl_db), channel);
}

void channel_settings::read(const pmt::pmt_t& message) {
    bool understood = false;
    for (const auto& [key, value] : message_entries(message)) {
        if (key == "channel")
            channel = read_matrix(value);
        else if (key == "snr_db")
            snr_db = read_real(value, key);
        else if (key == "xpd_db")
            xpd_db = read_real(value, key);
        else if (key == "pdl_db")
            pdl_db = read_real(value, key);
        else
            continue;
        understood = true;
    }
    if (!understood)
        throw std::invalid_argument("it has none of the keys channel, snr_db, xpd_db and pdl_db");
}

} // namespace gr::pmod3d
