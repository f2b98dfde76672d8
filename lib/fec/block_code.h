// One codeword of a payload. Bits are one per byte.
#pragma once

#include "fec/ldpc_decoder.h"

#include <cstddef>

namespace gr::pmod3d {

class block_code {
public:
    virtual ~block_code() = default;

    virtual size_t message_bits() const = 0;
    virtual size_t coded_bits() const = 0;

    virtual void encode(const uint8_t* message, uint8_t* coded) = 0;
    /// Writes its decisions on the message and on the coded bits. Returns the share of parity
    /// checks that still fail.
    virtual double decode(const llr_steps* llrs, ldpc_decoder& decoder, decoding_effort effort,
                          uint8_t* message, uint8_t* coded) = 0;
    /// With a larger share failing, the decisions are too poor to learn from.
    virtual double hopeless_checks() const = 0;
    /// By how much the information in each LLR must pass the code rate, in bits, before it decodes.
    virtual double needed_surplus() const = 0;
};

} // namespace gr::pmod3d
