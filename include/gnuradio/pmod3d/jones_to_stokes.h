#pragma once

#include <gnuradio/pmod3d/types.h>
#include <gnuradio/sync_block.h>

namespace gr::pmod3d {

/// H and V to Stokes vectors, with S3 = j(H V* - H* V).
class PMOD3D_API jones_to_stokes : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<jones_to_stokes>;
    static sptr make();
};

} // namespace gr::pmod3d
