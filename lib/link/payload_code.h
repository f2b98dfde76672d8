// A packet to a frame's symbols and back: CRC-32, LDPC, scrambling, interleaving and pilots.
#pragma once

#include "kernels/mapping.h"
#include "link/frame_format.h"
#include "link/ldpc_code.h"

namespace gr::pmod3d {

class payload_code {
public:
    /// Cheap if the format is the same as before.
    void select(const frame_format& format);

    const frame_format& format() const { return d_format; }
    const symbol_set& symbols() const { return *d_symbols; }
    /// The symbols after the header, pilots included.
    size_t payload_symbols() const { return d_payload_symbols; }

    void encode(const uint8_t* packet);

    struct outcome {
        bool crc_ok;
        /// The share of parity checks that fail in the worst codeword.
        double failed_checks;
    };
    /// Bit b of payload symbol i has its LLR at planes[b * payload_symbols() + i].
    outcome decode(const float* planes, std::vector<uint8_t>& packet);

    /// Writes the payload that was last encoded or decided, behind the training in `frame`.
    void write_symbols(dual_samples& frame);

private:
    void lay_out_bits(size_t coded_bits);

    frame_format d_format;
    std::optional<symbol_set> d_symbols;
    std::optional<symbol_mapper> d_mapper;
    std::vector<ldpc_code> d_codewords;
    ldpc_decoder d_decoder;
    size_t d_payload_symbols = 0;
    /// Where each coded bit lies in the planes.
    std::vector<uint32_t> d_places;

    std::vector<uint8_t> d_bytes, d_message, d_coded, d_planes, d_labels;
    std::vector<float> d_llrs;
};

} // namespace gr::pmod3d
