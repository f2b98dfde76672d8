#include "link/ldpc_code.h"

#include "kernels/shipped_data.h"

#include <algorithm>
#include <map>

namespace gr::pmod3d {
namespace {

constexpr int columns = ldpc_graph::columns;
constexpr int first_family = 8;
constexpr int max_lifting = 15 << 5;

ldpc_graph smallest_graph(int rows, size_t message_bits) {
    static const std::map<int, std::vector<std::vector<double>>> tables = [] {
        std::map<int, std::vector<std::vector<double>>> read;
        for (const int key : {24, 16, 12, 8})
            read[key] = shipped_rows("ldpc", {double(key)});
        return read;
    }();
    int family = first_family, doublings = 0;
    while (size_t(family << doublings) * (columns - rows) < message_bits) {
        if (++family == 2 * first_family)
            family = first_family, ++doublings;
    }
    ldpc_graph graph;
    graph.lifting = family << doublings;
    graph.layers.resize(rows);
    for (const auto& entry : tables.at(rows)) // row, column, and a shift for each family
        graph.layers[int(entry[0])].push_back(
            {int(entry[1]), int(entry[2 + family - first_family]) % graph.lifting});
    return graph;
}

/// sum[i] ^= bits[(i + shift) mod size]
void add_rotated(const uint8_t* __restrict bits, int shift, int size, uint8_t* __restrict sum) {
    for (int i = 0; i < size - shift; ++i)
        sum[i] ^= bits[i + shift];
    for (int i = 0; i < shift; ++i)
        sum[size - shift + i] ^= bits[i];
}

} // namespace

size_t ldpc_code::max_message_bits(int rows) { return size_t(max_lifting) * (columns - rows); }

ldpc_code::ldpc_code(int rows, size_t message_bits)
    : d_message_bits(message_bits), d_graph(smallest_graph(rows, message_bits)),
      d_bits(columns * d_graph.lifting), d_llrs(d_bits.size()) {
    const size_t lifting = d_graph.lifting, information = columns - rows, parity = rows * lifting;
    const size_t wanted = (message_bits * rows + information - 1) / information;
    // Dropping more would ruin the code, so very short messages get a lower rate.
    const size_t dropped = std::min(parity - wanted, parity / 8);
    for (size_t i = 0, credit = 0; i < lifting; ++i) {
        for (size_t column = information; column < columns; ++column) {
            credit += dropped;
            if (credit >= parity)
                credit -= parity;
            else
                d_sent_parity.push_back(uint32_t(column * lifting + i));
        }
    }
    std::fill(&d_llrs[message_bits], &d_llrs[information * lifting], -1e6F);
}

void ldpc_code::encode(const uint8_t* message, uint8_t* coded) {
    const int lifting = d_graph.lifting, rows = int(d_graph.layers.size());
    const int information = columns - rows;
    std::fill(std::copy_n(message, d_message_bits, d_bits.begin()), d_bits.end(), 0);
    const auto column = [&](int index) { return &d_bits[index * lifting]; };

    // Each row's sum goes where the parity that it determines will be. All the rows together
    // determine the first parity column, and the staircase then gives the rest in turn.
    uint8_t last_sum[max_lifting] = {};
    for (int row = 0; row < rows; ++row) {
        uint8_t* sum = row + 1 < rows ? column(information + row + 1) : last_sum;
        for (const auto& edge : d_graph.layers[row])
            if (edge.column < information)
                add_rotated(column(edge.column), edge.shift, lifting, sum);
        add_rotated(sum, 0, lifting, column(information));
    }
    for (int row = 0; row + 1 < rows; ++row)
        for (const auto& edge : d_graph.layers[row])
            if (edge.column >= information && edge.column <= information + row)
                add_rotated(column(edge.column), edge.shift, lifting,
                            column(information + row + 1));
    copy_sent_bits(coded);
}

double ldpc_code::decode(const float* llrs, ldpc_decoder& decoder, uint8_t* coded) {
    std::copy_n(llrs, d_message_bits, d_llrs.begin());
    for (size_t i = 0; i < d_sent_parity.size(); ++i)
        d_llrs[d_sent_parity[i]] = llrs[d_message_bits + i];
    const double failed = decoder.decode(d_graph, d_llrs.data(), d_bits.data());
    copy_sent_bits(coded);
    return failed;
}

void ldpc_code::copy_sent_bits(uint8_t* coded) const {
    const uint8_t* bits = d_bits.data();
    coded = std::copy_n(bits, d_message_bits, coded);
    for (const uint32_t position : d_sent_parity)
        *coded++ = bits[position];
}

} // namespace gr::pmod3d
