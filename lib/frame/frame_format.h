// A frame's format is everything that its header states: the MODCOD, the pilots, the length and the
// kind of payload. docs/frame-format.md is the specification.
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
    /// Dense pilots if frame version 1 can then carry the format, and otherwise sparse ones.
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
    /// These two apply to the custom scheme. A header carries only the fingerprint, so the receiver
    /// has to look up the points.
    fingerprint own_fingerprint;
    constellation::sptr own_points;
    std::optional<pattern_mark> pattern;
    /// Set for a frame of symbols. Of the other fields, only `pilots` applies to such a frame.
    std::optional<stream_segment> segment;

    // The next six functions throw std::invalid_argument for a bad value.
    static frame_format named(const std::string& mode, const std::string& packing,
                              const std::string& code_rate, const std::string& pilots = "auto",
                              const std::string& scheme = "3d-pmod");
    /// If the scheme was custom, this also switches it to 3D PMod.
    void set_mode(const std::string& mode);
    void set_constellation(const constellation::sptr& c);
    void set_pilots(const std::string& name);
    void set_length(size_t bytes);
    /// Checks that the mode has the packing. Each field may be valid alone while the combination is
    /// not.
    void require_exists() const;

    payload_kind payload() const { return segment ? payload_kind::symbols : payload_kind::packet; }
    /// Returns 1 if frame version 1 can carry the format, and otherwise 2.
    unsigned version() const;
    bool has_dense_pilots() const { return version() == 1 || pilots == pilot_pattern::dense; }
    mode_size size() const { return {1 << sphere_bits, 1 << phase_bits}; }
    std::string mode() const;
    bool is_pmod() const { return scheme == scheme_kind::pmod; }
    std::string scheme_name() const;
    /// Returns "none" for schemes other than 3D PMod, and the fingerprint's name for custom points.
    std::string packing_name() const;
    int bits_per_symbol() const { return sphere_bits + phase_bits; }
    /// Message bits per data symbol, in units of 1/120 bit. It is an integer so that formats of the
    /// same spectral efficiency compare equal.
    int information() const { return bits_per_symbol() * rate.parts; }
    const constellation::sptr& shared_symbols() const;
    const constellation& symbols() const { return *shared_symbols(); }
    /// Whether the scheme, mode, packing and code rate are the same. Custom points are not
    /// compared.
    bool is_coded_like(const frame_format& other) const;

    /// The number of bits in the packet and its CRC.
    size_t message_bits() const { return 8 * (length + payload_crc_bytes); }
    /// Returns the number of message bits in each codeword. The list is empty without a code.
    std::vector<size_t> codeword_messages() const;
    size_t coded_bits() const;
    frame_layout layout() const;
};

} // namespace gr::pmod3d
