// Lifts a base graph from data/ to a quasi-cyclic LDPC code of the size that a message needs, and
// encodes with that code.
#pragma once

#include "fec/ldpc_decoder.h"

#include <array>
#include <cstddef>

namespace gr::pmod3d {

/// A lifting size Z = family * 2^doublings, where the family runs from 8 to 15.
struct lifting_size {
    static constexpr int first_family = 8, families = 8;

    int family = first_family;
    int doublings = 0;

    /// Returns the smallest size at which `columns` columns hold a message of `bits` bits.
    static lifting_size for_message(size_t bits, int columns);
    int value() const { return family << doublings; }
};

class base_graph {
public:
    /// Each row of the table is an edge: its row, its column, and a shift for each family.
    explicit base_graph(const std::vector<std::vector<double>>& table);

    /// Lifts the first `rows` rows. The result has only as many columns as those rows use.
    ldpc_graph lifted(lifting_size size, int rows) const;

private:
    struct edge {
        int row, column;
        std::array<int, lifting_size::families> shifts;
    };
    std::vector<edge> d_edges;
};

/// Computes the parity of a codeword whose first columns hold the message. The parity part of the
/// graph's core must be one column of weight three followed by a staircase (a dual diagonal). Each
/// later row must end in a parity column of its own.
void complete_codeword(const ldpc_graph& graph, uint8_t* bits);

} // namespace gr::pmod3d
