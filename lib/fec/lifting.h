// From a base graph in data/ to a quasi-cyclic code of the size that a message needs.
#pragma once

#include "fec/ldpc_decoder.h"

#include <array>
#include <cstddef>

namespace gr::pmod3d {

/// A family, from 8 to 15, times a power of two.
struct lifting_size {
    static constexpr int first_family = 8, families = 8;

    int family = first_family;
    int doublings = 0;

    /// The smallest for which so many columns hold the message.
    static lifting_size for_message(size_t bits, int columns);
    int value() const { return family << doublings; }
};

class base_graph {
public:
    /// Each row of the table is an edge: its row, its column, and a shift for each family.
    explicit base_graph(const std::vector<std::vector<double>>& table);

    /// The first `rows` rows, with as many columns as they use.
    ldpc_graph lifted(lifting_size size, int rows) const;

private:
    struct edge {
        int row, column;
        std::array<int, lifting_size::families> shifts;
    };
    std::vector<edge> d_edges;
};

/// Fills in the parity of a codeword whose first columns hold the message. The graph's core is a
/// column of weight three and a staircase, and each later row ends in a column of its own.
void complete_codeword(const ldpc_graph& graph, uint8_t* bits);

} // namespace gr::pmod3d
