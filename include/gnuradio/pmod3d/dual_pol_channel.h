#pragma once

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/types.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::pmod3d {

/// y = H_XPD H_PDL channel R(rotation + rotation_rate n) x + w, with angles in radians.
///
/// It takes symbols, at one sample per symbol. The noise on each branch has the variance
/// signal_power 10^(-snr_db/10), where signal_power is 1 unless it is given. The noise depends only
/// on the seed and the sample's index n. Without a seed, each block draws its own.
///
/// If it adds noise, and its input is over 6 dB above signal_power or is a sender's shaped samples,
/// it logs that and ends its stream.
class PMOD3D_API dual_pol_channel : virtual public gr::sync_block, public channel_control {
public:
    using sptr = std::shared_ptr<dual_pol_channel>;
    static sptr make(double snr_db = INFINITY, double xpd_db = INFINITY, double pdl_db = 0,
                     std::optional<uint64_t> seed = {}, const matrix2& channel = identity_matrix,
                     double rotation = 0, double rotation_rate = 0,
                     std::optional<double> signal_power = {});

    virtual void set_rotation(double rotation) = 0;
    /// The angle goes on from where it is.
    virtual void set_rotation_rate(double rotation_rate) = 0;
};

} // namespace gr::pmod3d
