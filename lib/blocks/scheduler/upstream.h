// Queries about the path from a block back to its source, which follows each block's first input.
// They work only once the flowgraph has started.
#pragma once

#include <gnuradio/block.h>

namespace gr::pmod3d {

/// Returns the block that owns a buffer or a reader, or null if that block no longer exists.
template <class End>
block_sptr owner_of(End& end) {
    try {
        return end.link();
    } catch (const std::bad_weak_ptr&) {
        return nullptr;
    }
}

/// Returns the block that feeds the first input of `block`, or null for a source.
block_sptr block_before(const gr::block& block);

/// Returns the names of the blocks on the path to input `port`, nearest first. The list ends at the
/// source, or at the first block whose name is `last`.
std::vector<std::string> names_upstream(const gr::block& block, int port, const std::string& last);

/// Whether the path's source is a radio block of gr-uhd, gr-iio or gr-soapy.
bool is_fed_by_radio(const gr::block& block);

/// Whether any buffer on the path is more than a quarter full.
bool has_backlog_upstream(const gr::block& block);

/// Whether the path's source also feeds a block with this name, however indirectly.
bool shares_source_with(const gr::block& block, const std::string& name);

} // namespace gr::pmod3d
