// Lets a channel block find the sender whose samples it is given, and that sender's rates.
#pragma once

#include <gnuradio/block.h>

#include <optional>

namespace gr::pmod3d {

struct sender_rates {
    double symbol_rate, sample_rate;
};

/// While it lives, its block is known to send shaped frames. The block may be written in Python.
class sender_mark {
public:
    sender_mark(long block_id, const sender_rates& rates);
    ~sender_mark();
    sender_mark(const sender_mark&) = delete;
    sender_mark& operator=(const sender_mark&) = delete;

private:
    long d_block_id;
};

/// For a block that has started. It looks through all blocks that give one sample for each.
std::optional<sender_rates> sender_before(const gr::block& block);

} // namespace gr::pmod3d
