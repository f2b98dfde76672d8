#pragma once

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// H and V to labels in two steps: the nearest Stokes vector, then the phase behind a filter.
///
/// With `equalize` false the Stokes vector is that of the raw samples. `filter` is "zf" or "mmse";
/// they differ only when the noise covariance is no multiple of the identity.
class PMOD3D_API cascade_demodulator : virtual public gr::sync_block,
                                       public channel_control,
                                       public constellation_control {
public:
    using sptr = std::shared_ptr<cascade_demodulator>;
    static sptr make(const constellation::sptr& c, const matrix2& channel = identity_matrix,
                     bool equalize = true, const std::string& filter = "mmse",
                     const matrix2& noise_covariance = identity_matrix);
};

} // namespace gr::pmod3d
