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

/// Consecutive items that share one constellation.
struct constellation_run {
    int count;
    /// The change that is tagged on the run's first item, if there is one.
    std::optional<constellation_change> change{};
};

/// Adds the tag to every output, at the write position.
void add_constellation_tag(gr::block& block, const constellation_change& change);

/// Returns the run of at most `count` items that begins `first` items after the input's read
/// position.
constellation_run find_constellation_run(gr::block& block, int port, int first, int count);

/// Whether a block upstream of this input will tag each change of constellation. The flowgraph must
/// have started.
bool is_fed_with_tags(const gr::block& block, int port);

} // namespace gr::pmod3d
