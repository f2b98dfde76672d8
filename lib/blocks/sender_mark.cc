#include "blocks/sender_mark.h"

#include "blocks/scheduler/upstream.h"

#include <gnuradio/sync_block.h>

#include <map>
#include <mutex>

namespace gr::pmod3d {
namespace {

struct registry {
    std::mutex mutex;
    std::map<long, sender_rates> by_block_id;
};

/// The registry is never destroyed, because Python may release a block after this library's static
/// objects are gone.
registry& senders() {
    static auto* all = new registry;
    return *all;
}

std::optional<sender_rates> rates_of(const gr::block& block) {
    const std::lock_guard lock(senders().mutex);
    const auto found = senders().by_block_id.find(block.unique_id());
    if (found == senders().by_block_id.end())
        return {};
    return found->second;
}

bool keeps_the_rate(const gr::block& block) {
    const bool is_sync = dynamic_cast<const gr::sync_block*>(&block) != nullptr;
    return (is_sync && block.relative_rate() == 1) || block.name() == "radio_channel";
}

} // namespace

sender_mark::sender_mark(long block_id, const sender_rates& rates) : d_block_id(block_id) {
    const std::lock_guard lock(senders().mutex);
    senders().by_block_id[block_id] = rates;
}

sender_mark::~sender_mark() {
    const std::lock_guard lock(senders().mutex);
    senders().by_block_id.erase(d_block_id);
}

std::optional<sender_rates> sender_before(const gr::block& block) {
    const block_sptr before = block_before(block);
    if (!before)
        return {};
    if (const auto rates = rates_of(*before))
        return rates;
    return keeps_the_rate(*before) ? sender_before(*before) : std::nullopt;
}

} // namespace gr::pmod3d
