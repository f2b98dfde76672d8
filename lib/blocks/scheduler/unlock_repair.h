// Keeps a flowgraph's streams whole through lock() and unlock().
//
// unlock() sets every buffer's read and write positions to 0 and clears its tags, which loses
// whatever was under way. The samples are still in memory, though. So the positions and tags of
// all the buffers that are connected to a block, however indirectly, are noted just before, and
// put back just after. The item counts stay at 0, as other blocks expect.
//
// H and V must stay in step, so it is all buffers or none: none if the change could leave one path
// with its backlog and a parallel one without.
#pragma once

#include <gnuradio/block.h>

#include <array>

namespace gr::pmod3d {

/// Whether the repair is on for a GNU Radio, given as its major, API and minor version. The repair
/// writes to private members, so it is off for any version whose unlock() was not checked.
bool repairs_unlock(const std::array<std::string, 3>& version);

/// Call from check_topology(), which unlock() runs after the threads have ended.
void note_buffers(gr::block& block);

/// Call from start(). Returns whether the block's streams go on exactly where they stopped.
bool restore_buffers(gr::block& block);

/// Call from check_topology(), for a block whose last input is optional. GNU Radio cannot change
/// the number of a block's inputs under lock(): it throws for one more, and crashes for one fewer.
void allow_input_count(gr::block& block, int inputs);

} // namespace gr::pmod3d
