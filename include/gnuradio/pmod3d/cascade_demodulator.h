#pragma once

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// Detects the labels from H and V in two steps. It first chooses the state with the nearest Stokes
/// vector. It then combines H and V with that state's filter, and chooses the nearest phase.
///
/// If `equalize` is true, the first step multiplies the samples by the inverse of the channel
/// matrix. Otherwise it uses them as received. `filter` is "zf" or "mmse". The two differ only if
/// `noise_covariance` is not a multiple of the identity.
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
