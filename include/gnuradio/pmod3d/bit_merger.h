#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation_control.h>

namespace gr::pmod3d {

/// Sphere labels and phase labels to bytes: the inverse of bit_splitter.
///
/// Bits that do not fill a last byte are dropped. A tag moves to the byte that holds its
/// symbol's last bit, or with `packed` false to its first bit.
class PMOD3D_API bit_merger : virtual public gr::block, public constellation_control {
public:
    using sptr = std::shared_ptr<bit_merger>;
    static sptr make(const constellation::sptr& c, bool packed = true);
};

} // namespace gr::pmod3d
