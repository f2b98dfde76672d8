// The layout and the fixed sequences of frame version 1, which docs/frame-format.md specifies.
#pragma once

#include "kernels/algebra.h"

#include <gnuradio/pmod3d/constellation.h>

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::pmod3d {

inline constexpr unsigned frame_version = 1;
inline constexpr size_t max_packet_bytes = 16384;

inline constexpr size_t preamble_segment = 8;
inline constexpr size_t preamble_symbols = 96;
inline constexpr size_t header_symbols = 96;
/// Once the header is decoded, it trains the receiver too.
inline constexpr size_t training_symbols = preamble_symbols + header_symbols;
/// Each 16th payload symbol is a pilot, and so is the last.
inline constexpr size_t pilot_spacing = 16;

/// A run of symbols or samples on both polarizations.
struct dual_samples {
    std::vector<cfloat> h, v;

    size_t size() const { return h.size(); }
    void resize(size_t size) { h.resize(size), v.resize(size); }
    void clear() { resize(0); }
    jones_vector at(size_t i) const { return {h[i], v[i]}; }
    void set(size_t i, const jones_vector& x) { h[i] = cfloat(x[0]), v[i] = cfloat(x[1]); }
};

/// What the header says.
struct frame_format {
    int sphere_bits = 2;
    int phase_bits = 3;
    bool optimized = false;
    int code = 3;      ///< 0 to 4: none, 1/2, 2/3, 3/4, 5/6
    size_t length = 1; ///< bytes in the packet

    // These throw std::invalid_argument.
    static frame_format named(const std::string& mode, const std::string& packing,
                              const std::string& code_rate);
    void set_mode(const std::string& mode);
    void set_packing(const std::string& packing);
    void set_code_rate(const std::string& rate);
    void set_length(size_t bytes);

    std::string mode() const;
    std::string packing() const { return optimized ? "optimized" : "paper"; }
    std::string code_rate() const;
    /// The number of rows of the code's base graph; 0 for none.
    int check_rows() const;
    int bits_per_symbol() const { return sphere_bits + phase_bits; }
    const constellation& symbols() const;

    /// The header's 32 bits.
    uint32_t word() const;
    /// Nothing for another version, or for fields that version 1 does not allow.
    static std::optional<frame_format> from_word(uint32_t word);
};

const dual_samples& preamble();
/// The sign of each of the preamble's segments.
float preamble_sign(size_t segment);

/// Pseudo-random bits, one a byte, enough for the longest frame.
const std::vector<uint8_t>& scrambling_bits();

/// Writes the pilots into a frame whose last symbol is frame.size() - 1.
void place_pilots(dual_samples& frame);

/// The CRC-32 of the header's four bytes followed by the packet.
uint32_t frame_crc(uint32_t header_word, const uint8_t* packet, size_t size);

} // namespace gr::pmod3d
