#pragma once

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::pmod3d {

/// H and V to one LLR a bit, positive for 1: max-log, or exact.
///
/// A sample that is not finite gives LLRs of 0.
class PMOD3D_API soft_demodulator : virtual public gr::sync_interpolator,
                                    public channel_control,
                                    public constellation_control {
public:
    using sptr = std::shared_ptr<soft_demodulator>;
    static sptr make(const constellation::sptr& c, double snr_db,
                     const matrix2& channel = identity_matrix, bool exact = false);
};

} // namespace gr::pmod3d
