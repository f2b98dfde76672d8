#pragma once

#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// Maps each sphere label to its state's Stokes vector (S0, S1, S2, S3), as four floats.
class PMOD3D_API poincare_mapper : virtual public gr::sync_block, public constellation_control {
public:
    using sptr = std::shared_ptr<poincare_mapper>;
    static sptr make(const constellation::sptr& c);
};

} // namespace gr::pmod3d
