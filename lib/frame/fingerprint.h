// What a header says of a user's own points: enough to pick them out, but not to rebuild them.
//
// It is two weighted sums of the coordinates, and not a hash, so that points which were saved
// with fewer digits at one end of the link still match.
#pragma once

#include <gnuradio/pmod3d/constellation.h>

#include <mutex>

namespace gr::pmod3d {

struct fingerprint {
    static constexpr int bits = 20;

    uint32_t value = 0;

    static fingerprint of(const constellation& c);

    /// Such as "custom-3fa91".
    std::string name() const;
};

/// The custom constellations that a receiver knows. Copies share them, and any thread may replace
/// them.
class known_constellations {
public:
    known_constellations(const std::vector<constellation::sptr>& known = {});

    /// Those that they replace stay known until the next call, for the frames that are under way.
    void replace(const std::vector<constellation::sptr>& known);
    /// The best match among those with this many bits per symbol, or else among the shipped
    /// constellations. Null if there is none.
    constellation::sptr find(fingerprint wanted, int bits_per_symbol) const;

private:
    struct shared {
        std::mutex mutex;
        std::vector<constellation::sptr> all;
        /// So many at the end of the list are the latest.
        size_t latest = 0;
    };

    std::shared_ptr<shared> d_shared = std::make_shared<shared>();
};

} // namespace gr::pmod3d
