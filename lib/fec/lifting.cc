#include "fec/lifting.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// sum[i] ^= bits[(i + shift) mod size]
void add_rotated(const uint8_t* __restrict bits, int shift, int size, uint8_t* __restrict sum) {
    for (int i = 0; i < size - shift; ++i)
        sum[i] ^= bits[i + shift];
    for (int i = 0; i < shift; ++i)
        sum[size - shift + i] ^= bits[i];
}

} // namespace

lifting_size lifting_size::for_message(size_t bits, int columns) {
    lifting_size size;
    while (size_t(size.value()) * columns < bits) {
        ++size.family;
        if (size.family == first_family + families)
            size = {first_family, size.doublings + 1};
    }
    return size;
}

base_graph::base_graph(const std::vector<std::vector<double>>& table) {
    for (const std::vector<double>& cells : table) {
        edge read{int(cells[0]), int(cells[1]), {}};
        std::copy_n(&cells[2], read.shifts.size(), read.shifts.begin());
        d_edges.push_back(read);
    }
}

ldpc_graph base_graph::lifted(lifting_size size, int rows) const {
    ldpc_graph graph;
    graph.lifting = size.value();
    graph.core_rows = rows;
    graph.layers.resize(rows);
    for (const edge& each : d_edges) {
        if (each.row >= rows)
            continue;
        const int shift = each.shifts[size.family - lifting_size::first_family] % graph.lifting;
        graph.layers[each.row].push_back({each.column, shift});
        graph.columns = std::max(graph.columns, each.column + 1);
    }
    return graph;
}

void complete_codeword(const ldpc_graph& graph, uint8_t* bits) {
    const int lifting = graph.lifting;
    const int rows = int(graph.layers.size());
    const int first_parity = graph.columns - rows;
    const auto column = [&](int index) { return bits + index * lifting; };
    const auto add_columns = [&](int row, int first, int end, uint8_t* sum) {
        for (const ldpc_graph::edge& edge : graph.layers[row])
            if (edge.column >= first && edge.column < end)
                add_rotated(column(edge.column), edge.shift, lifting, sum);
    };
    std::fill(column(first_parity), column(graph.columns), 0);

    // Each core row's sum over the message is stored in the parity column that the row determines.
    // The total of these sums is the first parity column. Back-substitution along the staircase
    // then gives the other columns in turn.
    const int last = graph.core_rows - 1;
    add_columns(last, 0, first_parity, column(first_parity));
    for (int row = 0; row < last; ++row) {
        add_columns(row, 0, first_parity, column(first_parity + row + 1));
        add_rotated(column(first_parity + row + 1), 0, lifting, column(first_parity));
    }
    for (int row = 0; row < last; ++row)
        add_columns(row, first_parity, first_parity + row + 1, column(first_parity + row + 1));
    for (int row = graph.core_rows; row < rows; ++row)
        add_columns(row, 0, first_parity + row, column(first_parity + row));
}

} // namespace gr::pmod3d
