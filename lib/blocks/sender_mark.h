// Lets a channel block or a USRP sink find the sender upstream of it, and that sender's rates.
#pragma once

#include <gnuradio/block.h>

#include <optional>

namespace gr::pmod3d {

struct sender_rates {
    double symbol_rate, sample_rate;
};

/// Registers a block as a sender of pulse-shaped frames, for as long as this object lives. The
/// block may be written in Python.
class sender_mark {
public:
    sender_mark(long block_id, const sender_rates& rates);
    ~sender_mark();
    sender_mark(const sender_mark&) = delete;
    sender_mark& operator=(const sender_mark&) = delete;

private:
    long d_block_id;
};

/// Returns the rates of the sender upstream of `block`, if there is one. The search passes through
/// any blocks that keep the sample rate. The flowgraph must have started.
std::optional<sender_rates> sender_before(const gr::block& block);

} // namespace gr::pmod3d
