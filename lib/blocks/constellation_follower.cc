#include "blocks/constellation_follower.h"

#include "blocks/stream_support.h"

#include <utility>

namespace gr::pmod3d {
namespace {

/// After waiting this many items for a tag, the block warns. That is far more than the buffers
/// between a splitter and any block downstream can hold.
constexpr uint64_t longest_wait = 1 << 22;

} // namespace

constellation_follower::constellation_follower(const constellation::sptr& c) : d_current(c) {
    given(c);
}

void constellation_follower::request(const constellation::sptr& c) {
    given(c);
    const std::lock_guard lock(d_mutex);
    d_requested = c;
    d_waited = 0;
}

void constellation_follower::adopt(const constellation::sptr& c) {
    if (!c->is_same_as(*d_current))
        d_current = c;
}

void constellation_follower::begin_stream(const gr::block& block) {
    d_expects_tags = is_fed_with_tags(block, 0);
    const std::lock_guard lock(d_mutex);
    if (d_requested)
        adopt(std::exchange(d_requested, nullptr));
}

int constellation_follower::next_run(gr::block& block, gr::logger& log, int count) {
    const constellation_run run = find_constellation_run(block, 0, 0, count);
    if (run.change)
        adopt(run.change->symbols);
    const std::lock_guard lock(d_mutex);
    if (!d_requested)
        return run.count;
    if (!d_expects_tags || d_requested->mode() == d_current->mode())
        adopt(std::exchange(d_requested, nullptr));
    else if (d_waited < longest_wait && (d_waited += run.count) >= longest_wait)
        log.warn("it was set to {:s}, but stays at {:s} for as long as its input does. Give the "
                 "new constellation to the blocks before it too",
                 d_requested->mode(), d_current->mode());
    return run.count;
}

} // namespace gr::pmod3d
