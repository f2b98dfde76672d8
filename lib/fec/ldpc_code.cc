#include "fec/ldpc_code.h"

#include "kernels/shipped_data.h"

#include <algorithm>
#include <map>

namespace gr::pmod3d {
namespace {

constexpr int columns = ldpc_graph::columns;
/// A lifting size is a family, from 8 to 15, times a power of two.
constexpr int first_family = 8, families = 8;
constexpr int max_lifting = 480;
/// For the message's padding, which is known to be zeros.
constexpr float certain_zero = -1e6F;

/// A row of data/ldpc.csv.
struct base_edge {
    int row, column;
    std::array<int, families> shifts;
};

const std::vector<base_edge>& base_graph(const code_rate& rate) {
    static const auto graphs = [] {
        std::map<int, std::vector<base_edge>> read;
        for (const code_rate& each : code_rates) {
            for (const auto& cells : shipped_rows("ldpc", {double(each.check_rows)})) {
                base_edge edge{int(cells[0]), int(cells[1]), {}};
                std::copy_n(cells.end() - families, families, edge.shifts.begin());
                read[each.check_rows].push_back(edge);
            }
        }
        return read;
    }();
    return graphs.at(rate.check_rows);
}

struct lifting_size {
    int family = first_family;
    int doublings = 0;

    int value() const { return family << doublings; }
};

lifting_size smallest_lifting(const code_rate& rate, size_t message_bits) {
    lifting_size size;
    while (size_t(size.value()) * (columns - rate.check_rows) < message_bits) {
        ++size.family;
        if (size.family == first_family + families)
            size = {first_family, size.doublings + 1};
    }
    return size;
}

ldpc_graph smallest_graph(const code_rate& rate, size_t message_bits) {
    const lifting_size size = smallest_lifting(rate, message_bits);
    ldpc_graph graph;
    graph.lifting = size.value();
    graph.layers.resize(rate.check_rows);
    for (const base_edge& edge : base_graph(rate)) {
        const int shift = edge.shifts[size.family - first_family] % graph.lifting;
        graph.layers[edge.row].push_back({edge.column, shift});
    }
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

size_t ldpc_code::max_message_bits(const code_rate& rate) {
    return size_t(max_lifting) * (columns - rate.check_rows);
}

size_t ldpc_code::coded_bits(const code_rate& rate, size_t message_bits) {
    const size_t information = columns - rate.check_rows;
    const size_t parity = size_t(rate.check_rows) * smallest_lifting(rate, message_bits).value();
    const size_t wanted = (message_bits * rate.check_rows + information - 1) / information;
    // Dropping over an eighth would ruin the code, so very short messages get a lower rate.
    return message_bits + std::max(wanted, parity - parity / 8);
}

ldpc_code::ldpc_code(const code_rate& rate, size_t message_bits)
    : d_message_bits(message_bits), d_graph(smallest_graph(rate, message_bits)),
      d_bits(columns * d_graph.lifting), d_llrs(d_bits.size()) {
    const size_t lifting = d_graph.lifting;
    const size_t information = columns - rate.check_rows;
    const size_t parity = rate.check_rows * lifting;
    const size_t dropped = message_bits + parity - coded_bits(rate, message_bits);
    // The dropped bits are spread evenly, as a line is drawn on a raster.
    for (size_t i = 0, credit = 0; i < lifting; ++i) {
        for (size_t column = information; column < columns; ++column) {
            credit += dropped;
            if (credit >= parity)
                credit -= parity;
            else
                d_sent_parity.push_back(uint32_t(column * lifting + i));
        }
    }
    std::fill(&d_llrs[message_bits], &d_llrs[information * lifting], certain_zero);
}

void ldpc_code::encode(const uint8_t* message, uint8_t* coded) {
    const int lifting = d_graph.lifting;
    const int rows = int(d_graph.layers.size());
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
