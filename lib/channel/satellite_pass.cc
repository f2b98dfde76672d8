#include "channel/satellite_pass.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr double earth_radius_km = 6371, light_km_per_second = 299'792.458;
/// The Earth's gravitational parameter GM, in km^3/s^2.
constexpr double earth_gravity = 398'600.44;

} // namespace

satellite_pass::satellite_pass(double carrier_hz, double height_km, double elevation,
                               std::optional<double> start)
    : d_cycles_per_km(carrier_hz / light_km_per_second), d_radius_km(earth_radius_km + height_km),
      d_radians_per_second(std::sqrt(earth_gravity / std::pow(d_radius_km, 3))) {
    const double at_horizon = earth_radius_km / d_radius_km;
    d_cosine_off_plane = std::cos(std::acos(at_horizon * std::cos(elevation)) - elevation);
    const double rise = -std::acos(std::fmin(at_horizon / d_cosine_off_plane, 1));
    d_start = start.value_or(rise / d_radians_per_second);
}

double satellite_pass::distance_km(double time) const {
    const double cosine = d_cosine_off_plane * std::cos(d_radians_per_second * time);
    return std::sqrt(earth_radius_km * earth_radius_km + d_radius_km * d_radius_km -
                     2 * earth_radius_km * d_radius_km * cosine);
}

double satellite_pass::cycles_at(double seconds) const {
    return -d_cycles_per_km * distance_km(d_start + seconds);
}

} // namespace gr::pmod3d
