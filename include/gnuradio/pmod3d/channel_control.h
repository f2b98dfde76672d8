#pragma once

#include <gnuradio/pmod3d/types.h>

namespace gr::pmod3d {

/// The settings that dual_pol_channel applies and that the demodulators assume: the channel matrix
/// H = H_XPD H_PDL channel, and Es/N0.
///
/// The setters are safe while the flowgraph runs. A setter that throws std::invalid_argument
/// changes nothing. The message port "set" takes a dictionary or a pair with the keys "channel"
/// (four numbers, by rows), "xpd_db", "pdl_db" and "snr_db", so one message can update all of these
/// blocks.
class PMOD3D_API channel_control {
public:
    virtual ~channel_control() = default;

    virtual void set_channel(const matrix2& channel) = 0;
    virtual void set_xpd_db(double xpd_db) = 0;
    virtual void set_pdl_db(double pdl_db) = 0;
    /// Sets Es/N0 in dB. Hard decisions do not depend on it.
    virtual void set_snr_db(double snr_db) = 0;

    /// The matrix H = H_XPD H_PDL channel that the present settings give.
    virtual matrix2 channel_matrix() const = 0;
};

} // namespace gr::pmod3d
