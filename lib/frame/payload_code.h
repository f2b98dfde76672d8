// A packet to a frame's symbols and back: CRC-32, LDPC, scrambling, interleaving and pilots.
#pragma once

#include "fec/block_code.h"
#include "fec/interleaver.h"
#include "frame/frame_format.h"
#include "frame/header.h"
#include "kernels/label_table.h"
#include "kernels/mapping.h"

#include <memory>

namespace gr::pmod3d {

/// Of the demodulator's hard decisions: on the coded bits, or without a code on the packet's.
struct decision_errors {
    error_counts counts;
    uint64_t sphere_bits = 0, phase_bits = 0;
};

class payload_code {
public:
    /// Cheap if the format is the same as before.
    void select(const frame_format& format);

    const frame_format& format() const { return d_format; }
    const frame_layout& layout() const { return d_layout; }
    const header_words& header() const { return d_header; }

    void encode(const uint8_t* packet);

    struct outcome {
        bool crc_ok;
        /// Whether a better estimate of the channel could mend every codeword.
        bool is_near;
        /// The share of the parity checks that still fail, in the worst codeword.
        double failed_checks;
    };
    enum class attempt : uint8_t {
        first,
        /// The same, but a doubtful codeword gets few iterations.
        hurried,
        /// Better LLRs of the same frame. Only the codewords that failed are decoded, from the
        /// state that they reached.
        retry,
        /// The same, from earlier decisions. What such LLRs claim to know is not to be trusted.
        retry_on_decisions,
    };
    /// Bit b of data symbol i has its LLR at planes[b * layout().data_symbols + i]. A retry
    /// could raise their SNR by `recoverable_db`, so a frame that much further off is still near.
    outcome decode(const float* planes, std::vector<uint8_t>& packet, attempt kind = attempt::first,
                   double recoverable_db = 0);

    /// Short ones wander on their way to the answer, so their failed checks predict little.
    bool has_long_codewords() const {
        return !d_codewords.empty() && d_codewords.front().code->message_bits() > 1 << 14;
    }

    /// Writes the payload that was last encoded or decided, behind the training in `frame`.
    void write_symbols(dual_samples& frame);
    /// Compares LLRs, as decode() takes them, with the symbols that were last written.
    decision_errors count_wrong_decisions(const float* planes) const;

private:
    struct codeword {
        std::unique_ptr<block_code> code;
        bool is_solved = false;
        /// The index of the decoder that holds its state, once it has failed.
        std::optional<size_t> decoder{};
    };

    /// In bits for each LLR, over what the code needs.
    double information_to_spare() const;
    /// The outcome without its CRC.
    outcome decode_codewords(attempt kind, double recoverable_db);
    /// Returns the share of its checks that fail.
    double decode_codeword(codeword& word, size_t first_bit, uint8_t* message,
                           decoding_effort effort);
    void forget_codewords();
    std::array<uint8_t, payload_crc_bytes> checksum(const uint8_t* packet) const;
    /// The packet and its CRC, one bit per byte.
    std::vector<uint8_t>& message_bits() { return d_codewords.empty() ? d_coded : d_message; }

    frame_format d_format;
    frame_layout d_layout;
    header_words d_header;
    std::optional<symbol_mapper> d_mapper;
    std::vector<codeword> d_codewords;
    size_t d_coded_bits = 0;
    /// The first of them hold the codewords that have failed, and the next serves all others.
    std::vector<ldpc_decoder> d_decoders;
    size_t d_held_decoders = 0;
    interleaver d_interleaver;

    std::vector<uint8_t> d_bytes, d_message, d_coded, d_scrambled, d_labels;
    std::vector<llr_steps> d_llrs;
};

} // namespace gr::pmod3d
