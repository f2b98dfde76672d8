// What a block that has started can see of the path from its source to its first input.
#pragma once

#include <gnuradio/block.h>

namespace gr::pmod3d {

/// Whether the source is gr-uhd's.
bool is_fed_by_usrp(const gr::block& block);

/// Whether any buffer on the path is a quarter full.
bool has_backlog_upstream(const gr::block& block);

} // namespace gr::pmod3d
