// The interface of the code that protects one codeword of a payload. Bits are stored one per byte.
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
    /// Writes hard decisions on the message bits and on the coded bits. Returns the fraction of
    /// parity checks that still fail.
    virtual double decode(const llr_steps* llrs, ldpc_decoder& decoder, decoding_effort effort,
                          uint8_t* message, uint8_t* coded) = 0;
    /// If a larger fraction of the checks fails, the decisions are too poor to train the receiver
    /// on.
    virtual double hopeless_checks() const = 0;
    /// How far the information per LLR must exceed the code rate for decoding to succeed, in bits.
    virtual double needed_surplus() const = 0;
};

} // namespace gr::pmod3d
