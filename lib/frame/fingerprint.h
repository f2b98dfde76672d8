// What a header says of a user's own points: enough to pick them out, but not to rebuild them.
//
// It is two weighted sums of the coordinates, and not a hash, so that points which were saved
// with fewer digits at one end of the link still match.
#pragma once

#include <gnuradio/pmod3d/constellation.h>

namespace gr::pmod3d {

struct fingerprint {
    static constexpr int bits = 20;

    uint32_t value = 0;

    static fingerprint of(const constellation& c);

    /// Such as "custom-3fa91".
    std::string name() const;
};

/// The best match among those of `known` with this many bits a symbol, or else among the shipped
/// constellations. Null if there is none.
constellation::sptr find_constellation(fingerprint wanted, int bits_per_symbol,
                                       const std::vector<constellation::sptr>& known);

} // namespace gr::pmod3d
