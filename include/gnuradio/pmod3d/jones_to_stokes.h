#pragma once

#include <gnuradio/pmod3d/types.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// Converts H and V to Stokes vectors of four floats: S0 = |H|^2 + |V|^2, S1 = |H|^2 - |V|^2 and S2
/// + j S3 = 2 conj(H) V.
class PMOD3D_API jones_to_stokes : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<jones_to_stokes>;
    static sptr make();
};

} // namespace gr::pmod3d
