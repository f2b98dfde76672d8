// The fingerprint by which a header identifies a custom constellation. It is enough to pick the
// constellation out of a list, but not to rebuild its points.
//
// The fingerprint is the sum of c[k] exp(j k^2) over all real coordinates c[k] of the points. The
// sum's real and imaginary parts are each quantised to 10 bits. Unlike a hash, it still matches if
// one end of the link has saved the points with fewer digits.
#pragma once

#include <gnuradio/pmod3d/constellation.h>

#include <mutex>

namespace gr::pmod3d {

struct fingerprint {
    static constexpr int bits = 20;

    uint32_t value = 0;

    static fingerprint of(const constellation& c);

    /// Returns a name such as "custom-3fa91".
    std::string name() const;
};

/// The custom constellations that a receiver knows. Copies of this object share one list, and any
/// thread may replace the list.
class known_constellations {
public:
    known_constellations(const std::vector<constellation::sptr>& known = {});

    /// Replaces the list. The previous constellations stay known until the next call, so that
    /// frames already in flight can still be decoded.
    void replace(const std::vector<constellation::sptr>& known);
    /// Returns the known constellation with this many bits per symbol that best matches `wanted`.
    /// If none matches, the shipped constellations are searched. Returns null if there is no match.
    constellation::sptr find(fingerprint wanted, int bits_per_symbol) const;

private:
    struct shared {
        std::mutex mutex;
        std::vector<constellation::sptr> all;
        /// How many entries at the end of `all` came from the latest call of replace().
        size_t latest = 0;
    };

    std::shared_ptr<shared> d_shared = std::make_shared<shared>();
};

} // namespace gr::pmod3d
