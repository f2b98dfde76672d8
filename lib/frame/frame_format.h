// All that a header says of its frame. docs/frame-format.md is the specification.
#pragma once

#include "fec/code_rates.h"
#include "frame/fingerprint.h"
#include "frame/frame_layout.h"
#include "frame/pattern_mark.h"
#include "frame/stream_segment.h"
#include "kernels/schemes.h"

#include <optional>

namespace gr::pmod3d {

inline constexpr size_t max_packet_bytes = 16384;
inline constexpr size_t payload_crc_bytes = 4;

enum class pilot_pattern : uint8_t {
    /// Dense where that makes the frame one of version 1, and otherwise sparse.
    automatic,
    dense,
    sparse,
};

enum class payload_kind : uint8_t { packet, symbols };

struct frame_format {
    int sphere_bits = 2;
    int phase_bits = 3;
    packing_kind packing = packing_kind::paper;
    code_rate rate{90};
    pilot_pattern pilots = pilot_pattern::automatic;
    size_t length = 1; ///< bytes in the packet
    /// Only 3D PMod has a packing.
    scheme_kind scheme = scheme_kind::pmod;
    /// For the custom scheme. A header brings only the first, and the receiver has to add the
    /// other.
    fingerprint own_fingerprint;
    constellation::sptr own_points;
    std::optional<pattern_mark> pattern;
    /// For a frame of symbols, to which of the other fields only the pilots apply.
    std::optional<stream_segment> segment;

    // These throw std::invalid_argument.
    static frame_format named(const std::string& mode, const std::string& packing,
                              const std::string& code_rate, const std::string& pilots = "auto",
                              const std::string& scheme = "3d-pmod");
    /// A user's own points give way to 3D PMod.
    void set_mode(const std::string& mode);
    void set_constellation(const constellation::sptr& c);
    void set_pilots(const std::string& name);
    void set_length(size_t bytes);
    /// Each field may be right and the whole wrong, as not every mode has every packing.
    void require_exists() const;

    payload_kind payload() const { return segment ? payload_kind::symbols : payload_kind::packet; }
    /// 1 if that can carry the format, and otherwise 2.
    unsigned version() const;
    bool has_dense_pilots() const { return version() == 1 || pilots == pilot_pattern::dense; }
    mode_size size() const { return {1 << sphere_bits, 1 << phase_bits}; }
    std::string mode() const;
    bool is_pmod() const { return scheme == scheme_kind::pmod; }
    std::string scheme_name() const;
    /// "none" for the other schemes, and the fingerprint's name for a user's own points.
    std::string packing_name() const;
    int bits_per_symbol() const { return sphere_bits + phase_bits; }
    /// Message bits a data symbol, in 120ths, so that formats which carry as much compare equal.
    int information() const { return bits_per_symbol() * rate.parts; }
    const constellation::sptr& shared_symbols() const;
    const constellation& symbols() const { return *shared_symbols(); }
    /// Whether the constellation and the code rate are the same.
    bool is_coded_like(const frame_format& other) const;

    /// The packet and its CRC.
    size_t message_bits() const { return 8 * (length + payload_crc_bytes); }
    /// How many of those each codeword takes. Empty without a code.
    std::vector<size_t> codeword_messages() const;
    size_t coded_bits() const;
    frame_layout layout() const;
};

} // namespace gr::pmod3d
