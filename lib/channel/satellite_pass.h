// A satellite on a circular orbit, as a station sees it pass. The Earth's own turning is left out.
#pragma once

#include <optional>

namespace gr::pmod3d {

class satellite_pass {
public:
    /// `elevation` is the highest, in radians. `start` is the time from that moment at which the
    /// stream begins, and by default that at which the satellite rises.
    satellite_pass(double carrier_hz, double height_km, double elevation,
                   std::optional<double> start);

    /// What the changing distance has added to the carrier's phase, so far into the stream.
    double cycles_at(double seconds) const;

private:
    double distance_km(double time) const;

    double d_cycles_per_km, d_radius_km, d_radians_per_second;
    /// Of the angle at the Earth's centre between the station and the orbit's plane.
    double d_cosine_off_plane;
    double d_start;
};

} // namespace gr::pmod3d
