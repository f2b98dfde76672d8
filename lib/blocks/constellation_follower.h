// Decides when a block that reads labels or symbols switches to a new constellation.
//
// The items that wait in the block's input still belong to the old constellation. The block
// therefore switches at the tag that the splitter sets, whether its own setter is called before the
// tag arrives or after. It switches at once if no tag will come, or if both constellations have the
// same mode, so that the labels fit either.
#pragma once

#include "blocks/constellation_tag.h"

#include <mutex>

namespace gr::pmod3d {

class constellation_follower {
public:
    explicit constellation_follower(const constellation::sptr& c);

    /// Asks for a new constellation. Any thread may call this.
    void request(const constellation::sptr& c);
    /// Call at the start of a stream. No items are waiting then, so a request takes effect at once.
    void begin_stream(const gr::block& block);
    /// Applies any change that is due. Returns how many of the next `count` input items belong to
    /// current().
    int next_run(gr::block& block, gr::logger& log, int count);

    /// The pointer changes only when the constellation does, so callers may compare pointers.
    const constellation::sptr& current() const { return d_current; }

private:
    void adopt(const constellation::sptr& c);

    constellation::sptr d_current;
    bool d_expects_tags = false;

    std::mutex d_mutex;
    constellation::sptr d_requested;
    /// The number of items that have passed while the request waited for a tag.
    uint64_t d_waited = 0;
};

} // namespace gr::pmod3d
