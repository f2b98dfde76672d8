#pragma once

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// The maximum-likelihood detector, for any channel matrix H. For each received y on the inputs H
/// and V, it outputs the sphere label and the phase label of the symbol x that minimises |y - Hx|.
class PMOD3D_API joint_demodulator : virtual public gr::sync_block,
                                     public channel_control,
                                     public constellation_control {
public:
    using sptr = std::shared_ptr<joint_demodulator>;
    static sptr make(const constellation::sptr& c, const matrix2& channel = identity_matrix);
};

} // namespace gr::pmod3d
