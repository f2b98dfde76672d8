#pragma once

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/types.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// y = H_XPD H_PDL channel R(rotation + rotation_rate n) x + w, with angles in radians.
///
/// The noise on each branch has variance 10^(-snr_db/10), and depends only on the seed and the
/// sample's index n.
class PMOD3D_API dual_pol_channel : virtual public gr::sync_block, public channel_control {
public:
    using sptr = std::shared_ptr<dual_pol_channel>;
    static sptr make(double snr_db = INFINITY, double xpd_db = INFINITY, double pdl_db = 0,
                     uint64_t seed = 0, const matrix2& channel = identity_matrix,
                     double rotation = 0, double rotation_rate = 0);

    virtual void set_rotation(double rotation) = 0;
    /// The angle goes on from where it is.
    virtual void set_rotation_rate(double rotation_rate) = 0;
};

} // namespace gr::pmod3d
