#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation_control.h>

namespace gr::pmod3d {

/// Joins sphere labels (input 0) and phase labels (input 1) into bytes, as the inverse of
/// bit_splitter.
///
/// Each output byte holds eight bits, or one bit if `packed` is false. Bits that do not fill a last
/// byte are dropped. A tag moves to the byte that holds its symbol's last bit, or to the symbol's
/// first bit if `packed` is false.
class PMOD3D_API bit_merger : virtual public gr::block, public constellation_control {
public:
    using sptr = std::shared_ptr<bit_merger>;
    static sptr make(const constellation::sptr& c, bool packed = true);
};

} // namespace gr::pmod3d
