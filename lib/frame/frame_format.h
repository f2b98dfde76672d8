// All that a header says of its frame. docs/frame-format.md is the specification.
#pragma once

#include "fec/code_rates.h"
#include "frame/frame_layout.h"

#include <gnuradio/pmod3d/constellation.h>

#include <optional>

namespace gr::pmod3d {

inline constexpr size_t max_packet_bytes = 16384;
inline constexpr size_t payload_crc_bytes = 4;

struct frame_format {
    unsigned version = 1;
    int sphere_bits = 2;
    int phase_bits = 3;
    bool optimized = false;
    size_t code = 3;   ///< a place in code_rates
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
    const code_rate& rate() const { return code_rates[code]; }
    int bits_per_symbol() const { return sphere_bits + phase_bits; }
    const constellation& symbols() const;

    /// The packet and its CRC.
    size_t message_bits() const { return 8 * (length + payload_crc_bytes); }
    /// How many of those each codeword takes. Empty without a code.
    std::vector<size_t> codeword_messages() const;
    size_t coded_bits() const;
    frame_layout layout() const;

    /// The header's 32 bits.
    uint32_t word() const;
    /// Nothing for an unknown version, or for fields that its version does not allow.
    static std::optional<frame_format> from_word(uint32_t word);
};

} // namespace gr::pmod3d
