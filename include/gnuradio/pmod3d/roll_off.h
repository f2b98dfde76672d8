#pragma once

namespace gr::pmod3d {

/// The range of the root-raised-cosine pulse's roll-off. The signal is 1 + roll_off symbol rates
/// wide, and both ends must be given the same.
inline constexpr double least_roll_off = 0.05, default_roll_off = 0.35;

} // namespace gr::pmod3d
