#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation_control.h>

namespace gr::pmod3d {

/// Splits bytes into sphere labels (output 0) and phase labels (output 1), most significant bit
/// first.
///
/// Each input byte holds eight bits, or one bit if `packed` is false. Zeros complete the last
/// symbol of a stream. A tag moves to the symbol that holds its byte's first bit.
class PMOD3D_API bit_splitter : virtual public gr::block, public constellation_control {
public:
    using sptr = std::shared_ptr<bit_splitter>;
    static sptr make(const constellation::sptr& c, bool packed = true);
};

} // namespace gr::pmod3d
