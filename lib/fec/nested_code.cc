#include "fec/nested_code.h"

#include "fec/lifting.h"
#include "kernels/shipped_data.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t message_columns = 22, unsent_columns = 2;
constexpr int core_rows = 4;
constexpr size_t max_lifting = 1536;

lifting_size lifting_for(size_t message_bits) {
    return lifting_size::for_message(message_bits, message_columns);
}

/// The core's parity is always sent in full, so very short messages get a lower rate.
size_t parity_bits(code_rate rate, size_t message_bits) {
    const size_t lifting = lifting_for(message_bits).value();
    const size_t wanted = (message_bits * code_rate::whole + rate.parts - 1) / rate.parts;
    return std::max(wanted - message_bits + unsent_columns * lifting, core_rows * lifting);
}

ldpc_graph graph_for(size_t message_bits, size_t parity) {
    static const base_graph base(shipped_rows("nested_ldpc", {}));
    const lifting_size size = lifting_for(message_bits);
    const int rows = int((parity + size.value() - 1) / size.value());
    ldpc_graph graph = base.lifted(size, rows);
    graph.core_rows = core_rows;
    for (int row = core_rows; row < rows; ++row)
        graph.layers[row].push_back({graph.columns++, 0});
    return graph;
}

/// Sorts the layers for decoding. A check gives little information while two of its bits are
/// unknown. So the layers with the fewest punctured columns go first, and among those the layers
/// with the fewest edges. This order saves a tenth of the iterations.
ldpc_graph in_decoding_order(ldpc_graph graph) {
    using layer = std::vector<ldpc_graph::edge>;
    const auto rank = [](const layer& edges) {
        const auto is_unsent = [](ldpc_graph::edge e) { return size_t(e.column) < unsent_columns; };
        return std::pair(std::count_if(edges.begin(), edges.end(), is_unsent), edges.size());
    };
    std::stable_sort(graph.layers.begin(), graph.layers.end(),
                     [&](const layer& a, const layer& b) { return rank(a) < rank(b); });
    return graph;
}

} // namespace

size_t nested_code::max_message_bits() { return message_columns * max_lifting; }

size_t nested_code::coded_bits(code_rate rate, size_t message_bits) {
    const size_t unsent = unsent_columns * lifting_for(message_bits).value();
    return message_bits - unsent + parity_bits(rate, message_bits);
}

nested_code::nested_code(code_rate rate, size_t message_bits)
    : d_message_bits(message_bits), d_parity_bits(parity_bits(rate, message_bits)),
      d_graph(graph_for(message_bits, d_parity_bits)), d_decoding_graph(in_decoding_order(d_graph)),
      d_bits(d_graph.columns * d_graph.lifting) {}

size_t nested_code::first_sent() const { return unsent_columns * d_graph.lifting; }

size_t nested_code::first_parity() const { return message_columns * d_graph.lifting; }

template <class Item>
void nested_code::copy_sent(const std::vector<Item>& all, Item* sent) const {
    sent = std::copy_n(&all[first_sent()], sent_message_bits(), sent);
    std::copy_n(&all[first_parity()], d_parity_bits, sent);
}

void nested_code::encode(const uint8_t* message, uint8_t* coded) {
    std::copy_n(message, d_message_bits, d_bits.begin());
    std::fill(&d_bits[d_message_bits], &d_bits[first_parity()], 0);
    complete_codeword(d_graph, d_bits.data());
    copy_sent(d_bits, coded);
}

void nested_code::place_llrs(const llr_steps* llrs) {
    d_llrs.resize(d_bits.size());
    std::copy_n(llrs, sent_message_bits(), &d_llrs[first_sent()]);
    std::fill(&d_llrs[d_message_bits], &d_llrs[first_parity()], ldpc_decoder::certain_zero);
    std::copy_n(llrs + sent_message_bits(), d_parity_bits, &d_llrs[first_parity()]);
}

double nested_code::decode(const llr_steps* llrs, ldpc_decoder& decoder, decoding_effort effort,
                           uint8_t* message, uint8_t* coded) {
    place_llrs(llrs);
    const double failed = decoder.decode(d_decoding_graph, effort, d_llrs.data(), d_bits.data());
    std::copy_n(d_bits.begin(), d_message_bits, message);
    copy_sent(d_bits, coded);
    return failed;
}

void nested_code::decode_soft(const llr_steps* llrs, ldpc_decoder& decoder, int iterations,
                              uint8_t* message, float* extrinsic) {
    place_llrs(llrs);
    decoder.iterate(d_decoding_graph, iterations, d_llrs.data(), d_bits.data());
    std::copy_n(d_bits.begin(), d_message_bits, message);
    std::vector<float> all(d_bits.size());
    decoder.write_extrinsic(d_decoding_graph, all.data());
    copy_sent(all, extrinsic);
}

/// The punctured columns keep many checks failing until decoding has almost converged. The second
/// term allows for statistical fluctuation, which is larger in a short codeword.
double nested_code::hopeless_checks() const {
    constexpr double in_a_long_codeword = 0.215, chance_in_a_single_check = 3;
    return in_a_long_codeword + chance_in_a_single_check / std::sqrt(d_graph.lifting);
}

} // namespace gr::pmod3d
