#pragma once

#include <gnuradio/pmod3d/constellation.h>

namespace gr::pmod3d {

/// Lets a block change its constellation while the flowgraph runs.
///
/// Give the same one to every block of a chain, in any order. The splitter marks the first symbol
/// of the new constellation with the tag "constellation", and the blocks behind it change there.
class PMOD3D_API constellation_control {
public:
    virtual ~constellation_control() = default;

    /// If it throws std::invalid_argument, nothing has changed.
    virtual void set_constellation(const constellation::sptr& c) = 0;
};

} // namespace gr::pmod3d
