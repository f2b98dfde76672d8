// The LDPC code of frame version 2. One base graph serves every rate. A lower rate uses more of the
// graph's rows, and each extra row adds one column of parity.
#pragma once

#include "fec/block_code.h"
#include "fec/code_rates.h"

namespace gr::pmod3d {

class nested_code final : public block_code {
public:
    nested_code(code_rate rate, size_t message_bits);

    static size_t max_message_bits();
    /// Returns the same as coded_bits(), without the cost of building the code.
    static size_t coded_bits(code_rate rate, size_t message_bits);

    size_t message_bits() const override { return d_message_bits; }
    /// The coded bits are the message without its first two columns, which are punctured, followed
    /// by the parity.
    size_t coded_bits() const override { return sent_message_bits() + d_parity_bits; }

    void encode(const uint8_t* message, uint8_t* coded) override;
    double decode(const llr_steps* llrs, ldpc_decoder& decoder, decoding_effort effort,
                  uint8_t* message, uint8_t* coded) override;
    /// Decodes with exactly `iterations` iterations, and also writes the coded bits' extrinsic
    /// LLRs.
    void decode_soft(const llr_steps* llrs, ldpc_decoder& decoder, int iterations, uint8_t* message,
                     float* extrinsic);
    double hopeless_checks() const override;
    double needed_surplus() const override { return 0.01; }

private:
    size_t first_sent() const;
    size_t sent_message_bits() const { return d_message_bits - first_sent(); }
    size_t first_parity() const;
    /// Expands the coded bits' LLRs into d_llrs, which also covers the punctured bits and the
    /// padding.
    void place_llrs(const llr_steps* llrs);
    /// Copies the items of the transmitted bits from `all`, which has an item for each bit of the
    /// graph.
    template <class Item>
    void copy_sent(const std::vector<Item>& all, Item* sent) const;

    size_t d_message_bits, d_parity_bits;
    ldpc_graph d_graph, d_decoding_graph;
    std::vector<uint8_t> d_bits;
    std::vector<llr_steps> d_llrs;
};

} // namespace gr::pmod3d
