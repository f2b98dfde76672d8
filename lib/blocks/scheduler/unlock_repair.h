// Keeps a flowgraph's streams intact through lock() and unlock().
//
// unlock() sets every buffer's read and write positions to 0 and clears its tags, which loses the
// items in transit. The samples are still in memory, though. So the repair saves the positions and
// tags just before the reset, and restores them just after it. It covers all buffers that are
// connected to a block, however indirectly. The item counts stay at 0, as other blocks expect.
//
// H and V must stay aligned, so the repair restores all buffers or none. It restores none if the
// change to the flowgraph could leave one path with its backlog and a parallel path without.
#pragma once

#include <gnuradio/block.h>

#include <array>

namespace gr::pmod3d {

/// Whether the repair is enabled for a GNU Radio version, given as major, API and minor number. The
/// repair writes to private members, so it is disabled for any version whose unlock() was not
/// checked.
bool repairs_unlock(const std::array<std::string, 3>& version);

/// Saves the buffers' state. Call from check_topology(), which unlock() runs after the threads have
/// ended.
void note_buffers(gr::block& block);

/// Restores the saved state. Call from start(). Returns whether the block's streams continue
/// exactly where they stopped.
bool restore_buffers(gr::block& block);

/// Lets an optional last input be connected or disconnected under lock(). Call from
/// check_topology(). GNU Radio alone throws if a block gains an input then, and crashes if it loses
/// one.
void allow_input_count(gr::block& block, int inputs);

} // namespace gr::pmod3d
