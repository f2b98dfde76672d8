#pragma once

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::pmod3d {

/// Computes one LLR per bit from H and V, positive if the bit is more likely 1.
///
/// `snr_db` is the Es/N0 that the LLRs assume. They use the max-log approximation unless `exact` is
/// true. A sample that is NaN or infinite gives LLRs of 0.
class PMOD3D_API soft_demodulator : virtual public gr::sync_interpolator,
                                    public channel_control,
                                    public constellation_control {
public:
    using sptr = std::shared_ptr<soft_demodulator>;
    static sptr make(const constellation::sptr& c, double snr_db,
                     const matrix2& channel = identity_matrix, bool exact = false);
};

} // namespace gr::pmod3d
