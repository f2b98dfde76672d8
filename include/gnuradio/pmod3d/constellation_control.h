#pragma once

#include <gnuradio/pmod3d/constellation.h>

namespace gr::pmod3d {

/// Lets a block change its constellation while the flowgraph runs.
///
/// Give the same constellation to every block of a chain, in any order. The splitter marks the
/// first symbol of the new constellation with the tag "constellation", and the blocks downstream
/// change at that tag.
class PMOD3D_API constellation_control {
public:
    virtual ~constellation_control() = default;

    /// If this throws std::invalid_argument, the block keeps its constellation.
    virtual void set_constellation(const constellation::sptr& c) = 0;
};

} // namespace gr::pmod3d
