// With GNU Radio's default buffers, a fast block spends half its time waiting for its neighbours
// to wake.
#pragma once

#include <gnuradio/block.h>

namespace gr::pmod3d {

inline constexpr long wide_buffer_items = 1 << 17;

/// Asks for wide output buffers. A user's set_max_output_buffer() takes precedence.
void widen_outputs(gr::basic_block& block, long items = wide_buffer_items);

/// Call before the buffers are made. Those that have neither a minimum nor a maximum get room for
/// about 4 ms, which is how long a packet or a new format then waits behind a full one.
void suggest_output_size(gr::block& block, double sample_rate);

/// Call at each start. GNU Radio 3.10.5 notes a buffer's size as the block's maximum, and takes
/// any maximum as a reason to give the next run a buffer of the default size.
void keep_outputs_wide(gr::block& block);

} // namespace gr::pmod3d
