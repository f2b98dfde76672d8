#pragma once

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/types.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::pmod3d {

/// A memoryless channel for H and V at one sample per symbol. Output symbol n is
///
/// y = H_XPD H_PDL channel R(rotation + rotation_rate n) x + w,
///
/// where R rotates the polarization by an angle in radians. The noise w has the variance
/// signal_power 10^(-snr_db/10) on each polarization, and signal_power is 1 by default. The noise
/// depends only on the seed and on n. Without a seed, each block draws its own.
///
/// While the block adds noise, it checks its input so that the SNR cannot be far off. It logs an
/// error and ends its stream if the input is over 6 dB above signal_power, or if the input is a
/// sender's pulse-shaped samples and no signal_power is given.
class PMOD3D_API dual_pol_channel : virtual public gr::sync_block, public channel_control {
public:
    using sptr = std::shared_ptr<dual_pol_channel>;
    static sptr make(double snr_db = INFINITY, double xpd_db = INFINITY, double pdl_db = 0,
                     std::optional<uint64_t> seed = {}, const matrix2& channel = identity_matrix,
                     double rotation = 0, double rotation_rate = 0,
                     std::optional<double> signal_power = {});

    virtual void set_rotation(double rotation) = 0;
    /// Sets the rate in radians per symbol. The angle continues from its present value.
    virtual void set_rotation_rate(double rotation_rate) = 0;
};

} // namespace gr::pmod3d
