#pragma once

#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// Maps sphere labels and phase labels to H and V. It does the work of poincare_mapper, psk_mapper
/// and stokes_to_jones in one block.
class PMOD3D_API modulator : virtual public gr::sync_block, public constellation_control {
public:
    using sptr = std::shared_ptr<modulator>;
    static sptr make(const constellation::sptr& c);
};

} // namespace gr::pmod3d
