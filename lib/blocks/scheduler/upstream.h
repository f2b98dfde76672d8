// What a block that has started can see of the path from its source to its first input.
#pragma once

#include <gnuradio/block.h>

namespace gr::pmod3d {

/// The block of a buffer or a reader, or null if it is gone.
template <class End>
block_sptr owner_of(End& end) {
    try {
        return end.link();
    } catch (const std::bad_weak_ptr&) {
        return nullptr;
    }
}

/// The block that feeds its first input. Null for a source.
block_sptr block_before(const gr::block& block);

/// The names of the blocks on the path to one of its inputs, nearest first. The list ends at the
/// first block whose name is `last`.
std::vector<std::string> names_upstream(const gr::block& block, int port, const std::string& last);

/// Whether the source is that of gr-uhd, gr-iio or gr-soapy.
bool is_fed_by_radio(const gr::block& block);

/// Whether any buffer on the path is a quarter full.
bool has_backlog_upstream(const gr::block& block);

/// Whether a block on the path also feeds one of this name, however indirectly.
bool shares_source_with(const gr::block& block, const std::string& name);

} // namespace gr::pmod3d
