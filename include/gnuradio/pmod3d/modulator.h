#pragma once

#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// Sphere labels and phase labels to H and V: both mappers and stokes_to_jones in one.
class PMOD3D_API modulator : virtual public gr::sync_block, public constellation_control {
public:
    using sptr = std::shared_ptr<modulator>;
    static sptr make(const constellation::sptr& c);
};

} // namespace gr::pmod3d
