// Access to a running block's port state and tags, which GNU Radio keeps in block_detail.
#pragma once

#include <gnuradio/block.h>

namespace gr::pmod3d {

/// Whether the writer of any input has finished, with at most `items` still to read. The scheduler
/// ends a block without notice, so a block that has data to flush must check this.
bool input_ends_within(gr::block& block, int items);
bool port_ends_within(gr::block& block, int port, int items);
int items_waiting(gr::block& block, int port);

/// Returns the tags on an input at the absolute offsets [first, end). A non-null `key` selects the
/// tags with that key.
std::vector<tag_t> tags_in_range(gr::block& block, int port, uint64_t first, uint64_t end,
                                 const pmt::pmt_t& key = nullptr);

/// The size of an output's buffer, in items.
uint64_t output_capacity(const gr::block& block, int port);

/// Whether every output buffer of a running block is at most half full, so that no reader stalls
/// the block.
bool has_room(const gr::block& block);

/// Maps tag offsets from input to output. A tag n items after the read position goes to (n *
/// multiply + add) / divide items after the write position.
struct offset_rule {
    uint64_t multiply = 1, add = 0, divide = 1;
};

/// Copies the tags on the next `count` items of every input to every output. Call it before
/// consuming. A tag that is on two inputs is copied once, whereas the scheduler's own policy would
/// double it at each block.
void forward_tags(gr::block& block, int count, offset_rule rule = {});

/// Adds a tag to every output, `item` items after the write position.
void tag_all_outputs(gr::block& block, int item, const pmt::pmt_t& key, const pmt::pmt_t& value);

/// Distinguishes a new run of the flowgraph from the restart that unlock() causes. A block gets a
/// new block_detail for each run, but keeps it through lock() and unlock().
class run_counter {
public:
    bool is_new_run(const gr::block& block);

private:
    std::weak_ptr<block_detail> d_detail;
};

} // namespace gr::pmod3d
