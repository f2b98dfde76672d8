#pragma once

namespace gr::pmod3d {

/// The roll-off of the root-raised-cosine pulse ranges from least_roll_off to default_roll_off. The
/// signal's bandwidth is (1 + roll_off) times the symbol rate. Both ends of a link need the same
/// roll-off.
inline constexpr double least_roll_off = 0.05, default_roll_off = 0.35;

} // namespace gr::pmod3d
