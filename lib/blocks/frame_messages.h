// The receiver's messages. docs/link.md lists their keys.
#pragma once

#include "modem/received_frame.h"

#include <pmt/pmt.h>

namespace gr::pmod3d {

/// A dictionary, as the transmitter's port "mode" takes it.
pmt::pmt_t describe(const frame_format& format);

/// For a frame of symbols. It has no CRC, so "crc_ok" says whether it `is_whole`.
pmt::pmt_t describe(const stream_segment& segment, const frame_measurement& measured,
                    bool is_whole);

/// Frames of one format share the half of their dictionary that names it.
class frame_describer {
public:
    /// The frame's format and figures, and the best format for its channel.
    pmt::pmt_t describe(const received_frame& frame);

private:
    frame_format d_format, d_best;
    /// The entries that depend on those two alone. Null before the first frame.
    pmt::pmt_t d_names;
};

/// Adds the points of any scheme but 3D PMod, H and V in turn, so that a display can draw them.
pmt::pmt_t with_points(pmt::pmt_t metrics, const frame_format& format);

/// A packet's metadata without the format that a receiver has reported in it. What has been changed
/// since is the user's wish, and stays.
pmt::pmt_t without_received_format(const pmt::pmt_t& metadata);

} // namespace gr::pmod3d
