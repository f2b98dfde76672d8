#pragma once

#include <gnuradio/pmod3d/types.h>

namespace gr::pmod3d {

/// The settings that the channel block applies and that the demodulators assume:
/// H = H_XPD H_PDL channel, and the SNR.
///
/// Setters are safe while the flowgraph runs. One that throws std::invalid_argument changes
/// nothing. The message port "set" takes a dictionary or a pair with the keys "channel" (four
/// numbers, by rows), "xpd_db", "pdl_db" and "snr_db", so one message can steer every block.
class PMOD3D_API channel_control {
public:
    virtual ~channel_control() = default;

    virtual void set_channel(const matrix2& channel) = 0;
    virtual void set_xpd_db(double xpd_db) = 0;
    virtual void set_pdl_db(double pdl_db) = 0;
    /// Hard decisions do not depend on it.
    virtual void set_snr_db(double snr_db) = 0;

    /// The product H now in use.
    virtual matrix2 channel_matrix() const = 0;
};

} // namespace gr::pmod3d
