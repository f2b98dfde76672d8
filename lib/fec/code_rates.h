// The code rates. Options, designers and frames all take them from this table.
#pragma once

#include "fec/ldpc_decoder.h"

#include <array>
#include <string>

namespace gr::pmod3d {

struct code_rate {
    const char* name;
    /// Of the LDPC code's base graph. With 0 there is no code.
    int check_rows;

    bool is_coded() const { return check_rows > 0; }
    double value() const { return double(ldpc_graph::columns - check_rows) / ldpc_graph::columns; }
};

/// A header names a rate by its place here, so the order is fixed for good.
inline constexpr std::array<code_rate, 5> code_rates = {{
    {"none", 0},
    {"1/2", 24},
    {"2/3", 16},
    {"3/4", 12},
    {"5/6", 8},
}};

/// The rate's place in the table. Throws std::invalid_argument if there is no such rate.
size_t code_rate_index(const std::string& name);

} // namespace gr::pmod3d
