#pragma once

#include <string>

namespace gr::pmod3d {

/// How many cores this process may keep busy, by its affinity and its container's quota. `root`
/// goes before the paths in /proc and /sys.
int usable_cores(const std::string& root = "");

} // namespace gr::pmod3d
