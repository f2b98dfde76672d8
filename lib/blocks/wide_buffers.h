// With GNU Radio's default buffers, a fast block spends half its time waiting for its neighbours
// to wake.
#pragma once

#include <gnuradio/block.h>

namespace gr::pmod3d {

inline constexpr long wide_buffer_items = 1 << 17;

/// Asks for wide output buffers. A user's set_max_output_buffer() takes precedence.
void widen_outputs(gr::block& block);

/// Call before the buffers are made. It sizes those that have neither a minimum nor a maximum.
void suggest_output_size(gr::block& block, double items);

/// Call at each start. GNU Radio 3.10.5 notes a buffer's size as the block's maximum, and takes
/// any maximum as a reason to give the next run a buffer of the default size.
void keep_outputs_wide(gr::block& block);

} // namespace gr::pmod3d
