// One LDPC codeword of any length. Bits are one a byte.
#pragma once

#include "fec/code_rates.h"
#include "fec/ldpc_decoder.h"

#include <cstddef>

namespace gr::pmod3d {

/// The smallest lifting that holds the message. Unused information bits are zeros that are not
/// sent, and some parity is dropped to keep the rate.
class ldpc_code {
public:
    ldpc_code(const code_rate& rate, size_t message_bits);

    static size_t max_message_bits(const code_rate& rate);
    /// What coded_bits() would give, without the work of building the code.
    static size_t coded_bits(const code_rate& rate, size_t message_bits);

    /// The message and then the parity that is sent.
    size_t coded_bits() const { return d_message_bits + d_sent_parity.size(); }
    size_t message_bits() const { return d_message_bits; }

    void encode(const uint8_t* message, uint8_t* coded);
    /// Writes the decided coded bits, and returns the share of checks that fail.
    double decode(const float* llrs, ldpc_decoder& decoder, uint8_t* coded);

private:
    void copy_sent_bits(uint8_t* coded) const;

    size_t d_message_bits;
    ldpc_graph d_graph;
    /// Positions in the full codeword.
    std::vector<uint32_t> d_sent_parity;
    std::vector<uint8_t> d_bits;
    std::vector<float> d_llrs;
};

} // namespace gr::pmod3d
