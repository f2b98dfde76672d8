// The LDPC code of frame version 1, which has a base graph for each of its rates.
#pragma once

#include "fec/block_code.h"
#include "fec/code_rates.h"

namespace gr::pmod3d {

/// The code uses the smallest lifting size that holds the message. It is shortened: unused
/// information bits are zeros that are not sent. Some parity bits are punctured to keep the rate.
class ldpc_code final : public block_code {
public:
    /// `rate` must be one of version1_rates.
    ldpc_code(code_rate rate, size_t message_bits);

    /// The number of rows in the rate's base graph.
    static int check_rows(code_rate rate);
    static size_t max_message_bits(code_rate rate);
    /// Returns the same as coded_bits(), without the cost of building the code.
    static size_t coded_bits(code_rate rate, size_t message_bits);

    size_t message_bits() const override { return d_message_bits; }
    /// The coded bits are the message, followed by the parity bits that are sent.
    size_t coded_bits() const override { return d_message_bits + d_sent_parity.size(); }

    void encode(const uint8_t* message, uint8_t* coded) override;
    double decode(const llr_steps* llrs, ldpc_decoder& decoder, decoding_effort effort,
                  uint8_t* message, uint8_t* coded) override;
    double hopeless_checks() const override { return 0.3; }
    double needed_surplus() const override { return 0.03; }

private:
    void copy_sent_bits(uint8_t* coded) const;

    size_t d_message_bits;
    ldpc_graph d_graph;
    /// The position in the full codeword of each parity bit that is sent.
    std::vector<uint32_t> d_sent_parity;
    std::vector<uint8_t> d_bits;
    std::vector<llr_steps> d_llrs;
};

} // namespace gr::pmod3d
