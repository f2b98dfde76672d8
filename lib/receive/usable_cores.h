#pragma once

#include <string>

namespace gr::pmod3d {

/// Returns how many cores this process can keep busy, given its CPU affinity and its container's
/// CPU quota. The result is at least 1. `root` is a prefix for the paths in /proc and /sys.
int usable_cores(const std::string& root = "");

} // namespace gr::pmod3d
