#pragma once

#include <gnuradio/pmod3d/types.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// Converts Stokes vectors to H and V, and multiplies both by the phasor on the optional second
/// input.
///
/// The output's power is S0, and its state is the direction of (S1, S2, S3). The azimuth is taken
/// in (-pi, pi], and as 0 at a pole.
class PMOD3D_API stokes_to_jones : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<stokes_to_jones>;
    static sptr make();
};

} // namespace gr::pmod3d
