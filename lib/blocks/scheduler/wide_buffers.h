// Sets the sizes of output buffers. With GNU Radio's default size, a fast block spends half its
// time waiting for its neighbours to wake.
#pragma once

#include <gnuradio/block.h>

namespace gr::pmod3d {

inline constexpr long wide_buffer_items = 1 << 17;

/// Asks for wide output buffers. A user's set_max_output_buffer() takes precedence.
void widen_outputs(gr::basic_block& block, long items = wide_buffer_items);

/// Sizes the output buffers for about 4 ms of samples, unless they already have a minimum or a
/// maximum. That is how long a packet or a new MODCOD then waits behind a full buffer. Call before
/// the buffers are made.
void suggest_output_size(gr::block& block, double sample_rate);

/// Call at each start. GNU Radio 3.10.5 records a buffer's size as the block's maximum. It then
/// gives the next run a buffer of the default size, as it does for any block with a maximum.
void keep_outputs_wide(gr::block& block);

} // namespace gr::pmod3d
