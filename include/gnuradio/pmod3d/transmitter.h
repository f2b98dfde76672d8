#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation.h>
#include <gnuradio/pmod3d/roll_off.h>

#include <optional>

namespace gr::pmod3d {

/// Encodes packets of 1 to 16384 bytes, and sends each as a pulse-shaped frame on H and V. With 3D
/// PMod at the default roll-off, I and Q stay under 0.7. Rates are in Hz.
///
/// Packets come as PDUs on the port "pdus", or on the optional byte input as a stream with
/// "packet_len" tags. The byte input holds back a source that is faster than the radio. The keys
/// "scheme", "mode", "packing", "code_rate", "pilots" and "for_snr" set the MODCOD. In a packet's
/// metadata they apply to that packet, and in a message on the port "mode" to all later packets.
///
/// Each frame is a burst from a "tx_sob" tag to a "tx_eob" tag, with the packet's "tx_time" if it
/// has one. If `continuous` is true, there are no such tags, and zeros fill the gaps.
class PMOD3D_API transmitter : virtual public gr::block {
public:
    using sptr = std::shared_ptr<transmitter>;
    /// "auto" stands for the mode 4x8 (16x4 with the coded packing), the paper's packing, and the
    /// code rate 3/4. With `for_snr`, those three must be "auto" and the scheme must be "3d-pmod".
    static sptr make(const std::string& mode = "auto", const std::string& packing = "auto",
                     const std::string& code_rate = "auto", double symbol_rate = 500e3,
                     double sample_rate = 1e6, bool continuous = false,
                     const std::string& pilots = "auto", std::optional<double> for_snr = {},
                     const std::string& scheme = "3d-pmod", double roll_off = default_roll_off);

    virtual void set_mode(const std::string& mode) = 0;
    /// Sends with `c` in place of the scheme, the mode and the packing, until a mode or a scheme is
    /// set. If `c` is a custom constellation, the receiver needs it too.
    virtual void set_constellation(const constellation::sptr& c) = 0;
    /// Takes "3d-pmod", or a scheme to compare it with, such as "dual-qam".
    virtual void set_scheme(const std::string& scheme) = 0;
    virtual void set_packing(const std::string& packing) = 0;
    /// "none", or a fraction from "1/4" to "9/10" in steps of 1/120.
    virtual void set_code_rate(const std::string& code_rate) = 0;
    /// "auto", "dense" or "sparse".
    virtual void set_pilots(const std::string& pilots) = 0;
    /// Sends each packet in the fastest MODCOD that loses at most 1% of the packets at this Es/N0
    /// in dB. That lasts until a mode, a packing, a code rate or an empty SNR is set. The call
    /// throws while another scheme or a user's own points are in use.
    virtual void set_for_snr(std::optional<double> snr_db) = 0;

    /// How many PDUs wait to be sent.
    virtual size_t backlog() = 0;
};

} // namespace gr::pmod3d
