// The tag "constellation", which marks the first item of a new constellation in a stream.
//
// It holds plain numbers and no pointer, so that it survives a file, a socket or Python.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation.h>

#include <optional>

namespace gr::pmod3d {

struct constellation_change {
    constellation::sptr symbols;
    /// The tagged symbol's index in the sender's stream. Only a splitter knows it.
    std::optional<uint64_t> index{};
};

/// Items that have one constellation.
struct constellation_run {
    int count;
    /// The change on the first of them, if there is one.
    std::optional<constellation_change> change{};
};

/// On every output, at the write position.
void add_constellation_tag(gr::block& block, const constellation_change& change);

/// The run that begins `first` places after an input's read position, of at most `count` items.
constellation_run find_constellation_run(gr::block& block, int port, int first, int count);

/// For a block that has started: whether a change of this input's constellation will be tagged.
bool is_fed_with_tags(const gr::block& block, int port);

} // namespace gr::pmod3d
