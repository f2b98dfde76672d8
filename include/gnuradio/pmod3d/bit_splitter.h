#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation_control.h>

namespace gr::pmod3d {

/// Bytes to sphere labels and phase labels, most significant bit first.
///
/// With `packed` false each byte holds one bit. Zeros complete the last symbol of a stream.
/// A tag moves to the symbol that holds its byte's first bit.
class PMOD3D_API bit_splitter : virtual public gr::block, public constellation_control {
public:
    using sptr = std::shared_ptr<bit_splitter>;
    static sptr make(const constellation::sptr& c, bool packed = true);
};

} // namespace gr::pmod3d
