// The choice of mode and code rate for a channel, from the thresholds in data/ladder.csv.
#pragma once

#include "frame/frame_format.h"

namespace gr::pmod3d {

/// The format with the most information bits a symbol that loses under 1% of 1000-byte packets,
/// or the most robust one if none does. The packing stays that of `current`.
frame_format best_format(const frame_format& current, double snr_db, double spread_db);

} // namespace gr::pmod3d
