// Converts a packet to a frame's payload symbols, and LLRs back to a packet. The steps are CRC-32,
// LDPC coding, scrambling, interleaving, mapping and pilot insertion.
#pragma once

#include "fec/block_code.h"
#include "fec/interleaver.h"
#include "frame/frame_format.h"
#include "frame/header.h"
#include "kernels/label_table.h"
#include "kernels/mapping.h"

#include <memory>

namespace gr::pmod3d {

/// The errors in the demodulator's hard decisions. They are counted on the coded bits, or on the
/// packet's bits if there is no code.
struct decision_errors {
    error_counts counts;
    uint64_t sphere_bits = 0, phase_bits = 0;
};

class payload_code {
public:
    /// Prepares for frames of this format. The call is cheap if the format has not changed.
    void select(const frame_format& format);

    const frame_format& format() const { return d_format; }
    const frame_layout& layout() const { return d_layout; }
    const header_words& header() const { return d_header; }

    void encode(const uint8_t* packet);

    struct outcome {
        bool crc_ok;
        /// Whether decoding came close enough that a better channel estimate could correct every
        /// codeword.
        bool is_near;
        /// The fraction of parity checks that still fail in the worst codeword.
        double failed_checks;
    };
    enum class attempt : uint8_t {
        first,
        /// A first attempt that gives each codeword only a few iterations.
        hurried,
        /// A further attempt with better LLRs of the same frame. Only the codewords that failed are
        /// decoded, and each resumes from the state that it had reached.
        retry,
        /// A retry whose channel estimate was trained on earlier decisions. Such LLRs are
        /// overconfident, so their magnitudes cannot be used to predict success.
        retry_on_decisions,
    };
    /// Decodes a packet from LLRs. The LLR of bit b of data symbol i is at planes[b *
    /// layout().data_symbols + i]. `recoverable_db` is the SNR that a retry could gain. A frame
    /// that falls short by that much more still counts as `is_near`.
    outcome decode(const float* planes, std::vector<uint8_t>& packet, attempt kind = attempt::first,
                   double recoverable_db = 0);

    /// Short codewords converge erratically, so their failed checks say little about whether a
    /// retry would succeed.
    bool has_long_codewords() const {
        return !d_codewords.empty() && d_codewords.front().code->message_bits() > 1 << 14;
    }

    /// Writes the payload symbols after the training in `frame`. They are made from the bits that
    /// were last encoded, or from the decisions of the last decode().
    void write_symbols(dual_samples& frame);
    /// Counts the LLRs whose sign differs from the bit that write_symbols() last wrote. `planes` is
    /// laid out as for decode().
    decision_errors count_wrong_decisions(const float* planes) const;

private:
    struct codeword {
        std::unique_ptr<block_code> code;
        bool is_solved = false;
        /// Once the codeword has failed, the index in d_decoders of the decoder that holds its
        /// state.
        std::optional<size_t> decoder{};
    };

    /// Returns the mutual information that the LLRs claim, minus what the code needs, in bits per
    /// LLR.
    double information_to_spare() const;
    /// Decodes the unsolved codewords. The caller sets the outcome's `crc_ok`.
    outcome decode_codewords(attempt kind, double recoverable_db);
    /// Returns the fraction of the codeword's parity checks that fail.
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
    /// The first d_held_decoders entries each hold the state of a failed codeword. The next entry
    /// decodes all other codewords.
    std::vector<ldpc_decoder> d_decoders;
    size_t d_held_decoders = 0;
    interleaver d_interleaver;

    std::vector<uint8_t> d_bytes, d_message, d_coded, d_scrambled, d_labels;
    std::vector<llr_steps> d_llrs;
};

} // namespace gr::pmod3d
