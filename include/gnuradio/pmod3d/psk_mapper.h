#pragma once

#include <gnuradio/pmod3d/constellation_control.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// Maps sphere labels and phase labels to the phasor exp(j(offset_l + 2 pi n / N)), where l is the
/// sphere label and the phase label is the Gray code of n.
class PMOD3D_API psk_mapper : virtual public gr::sync_block, public constellation_control {
public:
    using sptr = std::shared_ptr<psk_mapper>;
    static sptr make(const constellation::sptr& c);
};

} // namespace gr::pmod3d
