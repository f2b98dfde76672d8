// Builds the messages of the receiver and the synchronizer. arrays.Frame in docs/reference.md lists
// their keys.
#pragma once

#include "modem/received_frame.h"

#include <pmt/pmt.h>

namespace gr::pmod3d {

/// Returns the mode, the packing and the code rate, as the transmitter's port "mode" takes them.
pmt::pmt_t describe(const frame_format& format);

/// Returns the metadata of a framer's frame. Such a frame has no CRC, so "crc_ok" is `is_whole`.
pmt::pmt_t describe(const stream_segment& segment, const frame_measurement& measured,
                    bool is_whole);

/// Builds the metadata of packet frames. It caches the entries that name the MODCOD, which
/// consecutive frames mostly share.
class frame_describer {
public:
    /// Returns the frame's MODCOD and metrics, and the best MODCOD for its channel.
    pmt::pmt_t describe(const received_frame& frame);

private:
    frame_format d_format, d_best;
    /// The entries that depend only on d_format and d_best. Null before the first frame.
    pmt::pmt_t d_names;
};

/// For any scheme but 3D PMod, adds the constellation's points with H and V interleaved, so that a
/// display can draw them.
pmt::pmt_t with_points(pmt::pmt_t metrics, const frame_format& format);

/// Removes the MODCOD that a receiver reported from a packet's metadata, so that a transmitter does
/// not take it as a command. An entry that the user has changed since is a command, and stays.
pmt::pmt_t without_received_format(const pmt::pmt_t& metadata);

} // namespace gr::pmod3d
