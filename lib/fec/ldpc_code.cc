#include "fec/ldpc_code.h"

#include "fec/lifting.h"
#include "kernels/shipped_data.h"

#include <algorithm>
#include <map>

namespace gr::pmod3d {
namespace {

constexpr int columns = 48;
constexpr int max_lifting = 480;

int message_columns(code_rate rate) { return columns * rate.parts / code_rate::whole; }

lifting_size lifting_for(code_rate rate, size_t message_bits) {
    return lifting_size::for_message(message_bits, message_columns(rate));
}

ldpc_graph graph_for(code_rate rate, size_t message_bits) {
    static const auto graphs = [] {
        std::map<int, base_graph> read;
        for (const code_rate each : version1_rates)
            read.emplace(each.parts, shipped_rows("ldpc", {double(ldpc_code::check_rows(each))}));
        return read;
    }();
    const base_graph& base = graphs.at(rate.parts);
    return base.lifted(lifting_for(rate, message_bits), ldpc_code::check_rows(rate));
}

} // namespace

int ldpc_code::check_rows(code_rate rate) { return columns - message_columns(rate); }

size_t ldpc_code::max_message_bits(code_rate rate) {
    return size_t(max_lifting) * message_columns(rate);
}

size_t ldpc_code::coded_bits(code_rate rate, size_t message_bits) {
    const size_t information = message_columns(rate);
    const size_t rows = check_rows(rate);
    const size_t parity = rows * lifting_for(rate, message_bits).value();
    const size_t wanted = (message_bits * rows + information - 1) / information;
    // Puncturing over an eighth of the parity would ruin the code, so very short messages get a
    // lower rate instead.
    return message_bits + std::max(wanted, parity - parity / 8);
}

ldpc_code::ldpc_code(code_rate rate, size_t message_bits)
    : d_message_bits(message_bits), d_graph(graph_for(rate, message_bits)),
      d_bits(columns * d_graph.lifting), d_llrs(d_bits.size()) {
    const size_t lifting = d_graph.lifting;
    const size_t information = message_columns(rate);
    const size_t parity = check_rows(rate) * lifting;
    const size_t dropped = message_bits + parity - coded_bits(rate, message_bits);
    // The punctured bits are spread evenly, as in Bresenham's line algorithm.
    for (size_t i = 0, credit = 0; i < lifting; ++i) {
        for (size_t column = information; column < columns; ++column) {
            credit += dropped;
            if (credit >= parity)
                credit -= parity;
            else
                d_sent_parity.push_back(uint32_t(column * lifting + i));
        }
    }
    std::fill(&d_llrs[message_bits], &d_llrs[information * lifting], ldpc_decoder::certain_zero);
}

void ldpc_code::encode(const uint8_t* message, uint8_t* coded) {
    std::fill(std::copy_n(message, d_message_bits, d_bits.begin()), d_bits.end(), 0);
    complete_codeword(d_graph, d_bits.data());
    copy_sent_bits(coded);
}

double ldpc_code::decode(const llr_steps* llrs, ldpc_decoder& decoder, decoding_effort effort,
                         uint8_t* message, uint8_t* coded) {
    std::copy_n(llrs, d_message_bits, d_llrs.begin());
#pragma GCC unroll 4
    for (size_t i = 0; i < d_sent_parity.size(); ++i)
        d_llrs[d_sent_parity[i]] = llrs[d_message_bits + i];
    const double failed = decoder.decode(d_graph, effort, d_llrs.data(), d_bits.data());
    copy_sent_bits(coded);
    std::copy_n(d_bits.begin(), d_message_bits, message);
    return failed;
}

void ldpc_code::copy_sent_bits(uint8_t* coded) const {
    const uint8_t* bits = d_bits.data();
    coded = std::copy_n(bits, d_message_bits, coded);
#pragma GCC unroll 4
    for (const uint32_t position : d_sent_parity)
        *coded++ = bits[position];
}

} // namespace gr::pmod3d
