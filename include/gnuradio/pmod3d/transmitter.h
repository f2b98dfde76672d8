#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation.h>
#include <gnuradio/pmod3d/roll_off.h>

#include <optional>

namespace gr::pmod3d {

/// Packets of 1 to 16384 bytes to shaped frames on H and V, where 3D PMod peaks under 0.7.
///
/// Packets come as PDUs on the port "pdus", or on the optional byte input as a stream tagged
/// "packet_len", which also holds back a source that is faster than the radio. The keys "scheme",
/// "mode", "packing", "code_rate", "pilots" and "for_snr" set the format: for one packet in its
/// metadata, and from then on in a message on the port "mode".
///
/// Each frame is a burst from "tx_sob" to "tx_eob", with the packet's "tx_time" if it has one.
/// With `continuous`, there are no such tags and silence fills the gaps.
class PMOD3D_API transmitter : virtual public gr::block {
public:
    using sptr = std::shared_ptr<transmitter>;
    /// "auto" is the mode 4x8, or 16x4 with the coded packing, the paper's packing and the code
    /// rate 3/4. With `for_snr` those three must be "auto", and the scheme "3d-pmod".
    static sptr make(const std::string& mode = "auto", const std::string& packing = "auto",
                     const std::string& code_rate = "auto", double symbol_rate = 500e3,
                     double sample_rate = 1e6, bool continuous = false,
                     const std::string& pilots = "auto", std::optional<double> for_snr = {},
                     const std::string& scheme = "3d-pmod", double roll_off = default_roll_off);

    virtual void set_mode(const std::string& mode) = 0;
    /// In place of the scheme, the mode and the packing. A receiver has to be given a custom one
    /// too. Setting a mode or a scheme ends its use.
    virtual void set_constellation(const constellation::sptr& c) = 0;
    /// "3d-pmod", or one of those that it is compared with, such as "dual-qam".
    virtual void set_scheme(const std::string& scheme) = 0;
    virtual void set_packing(const std::string& packing) = 0;
    /// "none", or a fraction from "1/4" to "9/10" in steps of 1/120.
    virtual void set_code_rate(const std::string& code_rate) = 0;
    /// "auto", "dense" or "sparse".
    virtual void set_pilots(const std::string& pilots) = 0;
    /// Sends each packet in the fastest format that loses at most 1% at this Es/N0 in dB, until a
    /// mode, a packing, a code rate or no SNR is set. It refuses to replace another scheme, or a
    /// user's own points.
    virtual void set_for_snr(std::optional<double> snr_db) = 0;

    /// How many PDUs wait to be sent.
    virtual size_t backlog() = 0;
};

} // namespace gr::pmod3d
