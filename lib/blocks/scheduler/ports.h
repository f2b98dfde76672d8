// What a running block needs of its ports, and GNU Radio keeps in its block_detail.
#pragma once

#include <gnuradio/block.h>

namespace gr::pmod3d {

/// Whether an input's writer has finished, with at most `items` still to read. The scheduler ends
/// a block without notice, so one that has something left to flush must ask.
bool input_ends_within(gr::block& block, int items);
bool port_ends_within(gr::block& block, int port, int items);
int items_waiting(gr::block& block, int port);

/// Those on an input from item `first` to before `end` of its stream, with any key or with `key`.
std::vector<tag_t> tags_in_range(gr::block& block, int port, uint64_t first, uint64_t end,
                                 const pmt::pmt_t& key = nullptr);

/// The size of an output's buffer, in items.
uint64_t output_capacity(const gr::block& block, int port);

/// Whether each output of a block that runs is at most half full, so that no reader holds it up.
bool has_room(const gr::block& block);

/// The item n places after the read position goes to (n * multiply + add) / divide places after
/// the write position.
struct offset_rule {
    uint64_t multiply = 1, add = 0, divide = 1;
};

/// Call it before consuming. Copies the tags on the next `count` items of every input to every
/// output. A tag that is on two inputs leaves once, where the scheduler's policy would double it at
/// each block.
void forward_tags(gr::block& block, int count, offset_rule rule = {});

/// On every output, `item` places after the write position.
void tag_all_outputs(gr::block& block, int item, const pmt::pmt_t& key, const pmt::pmt_t& value);

/// Tells a start from the end of a lock(). A block gets a new block_detail at each start, and keeps
/// it through lock() and unlock().
class run_counter {
public:
    bool is_new_run(const gr::block& block);

private:
    std::weak_ptr<block_detail> d_detail;
};

} // namespace gr::pmod3d
