// When a block that is given labels or symbols changes its constellation.
//
// The items that wait in its input still belong to the old one. So it changes at the tag that the
// splitter sets, whether its own setter is called before that or after it. It changes at once if no
// tag will come, or if the labels fit both constellations.
#pragma once

#include "blocks/constellation_tag.h"

#include <mutex>

namespace gr::pmod3d {

class constellation_follower {
public:
    explicit constellation_follower(const constellation::sptr& c);

    /// From any thread.
    void request(const constellation::sptr& c);
    /// No items wait, so what was requested holds from now on.
    void begin_stream(const gr::block& block);
    /// How many of the next `count` items have the constellation that current() then gives.
    int next_run(gr::block& block, gr::logger& log, int count);

    /// It is the same object for as long as it does not change.
    const constellation::sptr& current() const { return d_current; }

private:
    void adopt(const constellation::sptr& c);

    constellation::sptr d_current;
    bool d_expects_tags = false;

    std::mutex d_mutex;
    constellation::sptr d_requested;
    /// The items that have passed while the request waited for a tag.
    uint64_t d_waited = 0;
};

} // namespace gr::pmod3d
