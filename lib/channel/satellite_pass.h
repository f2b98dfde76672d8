// The Doppler shift of a satellite on a circular orbit, as a ground station sees it pass. The
// Earth's rotation is neglected.
#pragma once

#include <optional>

namespace gr::pmod3d {

class satellite_pass {
public:
    /// `elevation` is the highest elevation of the pass, in radians. `start` is the time at which
    /// the stream begins, in seconds after the moment of highest elevation. By default, the stream
    /// begins when the satellite rises.
    satellite_pass(double carrier_hz, double height_km, double elevation,
                   std::optional<double> start);

    /// Returns the carrier phase, in cycles, that the distance to the satellite adds at `seconds`
    /// into the stream.
    double cycles_at(double seconds) const;

private:
    double distance_km(double time) const;

    double d_cycles_per_km, d_radius_km, d_radians_per_second;
    /// The cosine of the angle between the station and the orbit's plane, seen from the Earth's
    /// centre.
    double d_cosine_off_plane;
    double d_start;
};

} // namespace gr::pmod3d
