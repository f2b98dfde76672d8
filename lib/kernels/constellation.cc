#include <gnuradio/pmod3d/constellation.h>

#include "kernels/algebra.h"
#include "kernels/modes.h"
#include "kernels/shipped_data.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

/// Two symbols that are closer than this count as the same.
constexpr double least_distance = 1e-6;

struct packing_angles {
    std::vector<double> theta, phi, offsets;
    std::vector<uint8_t> patterns;
};

packing_angles from_rows(const std::vector<std::vector<double>>& rows) {
    packing_angles angles;
    // The offset and pattern columns are optional.
    enum column : uint8_t { label, theta, phi, offset, first_pattern };
    for (const auto& row : rows) {
        angles.theta.push_back(row.at(theta));
        angles.phi.push_back(row.at(phi));
        angles.offsets.push_back(row.size() > offset ? row[offset] : 0.0);
        for (size_t cell = first_pattern; cell < row.size(); ++cell)
            angles.patterns.push_back(uint8_t(row[cell]));
    }
    return angles;
}

/// Builds rings of four Gray-labelled states. Each ring is given by its theta and its first phi.
packing_angles from_rings(const std::vector<std::array<double, 2>>& rings) {
    packing_angles angles;
    for (const auto& [theta, first_phi] : rings) {
        for (const int quarter : {0, 1, 3, 2}) {
            angles.theta.push_back(theta);
            angles.phi.push_back(first_phi + quarter * pi / 2);
        }
    }
    return angles;
}

packing_angles paper_packing(int L) {
    const double base = std::acos(-1.0 / 3);
    const double step = 2.0 / 3;
    switch (L) {
    case 2:
        return {{0, pi}, {0, 0}, {}, {}};
    case 4:
        return {{0, base, base, base}, {pi / 2, 0, 2 * pi / 3, 4 * pi / 3}, {}, {}};
    case 8:
        return from_rings({{pi / 3, 0}, {2 * pi / 3, pi / 4}});
    case 16:
        return from_rings({{step, pi / 4}, {2 * step, 0}, {pi - step, 0}, {pi - 2 * step, pi / 4}});
    default:
        return from_rows(shipped_rows("tammes", {double(L)}));
    }
}

jones_vector spherical_form(double theta, double phi) {
    return {std::cos(theta / 2) * std::polar(1.0, -phi / 2),
            std::sin(theta / 2) * std::polar(1.0, phi / 2)};
}

/// Zeroes tiny values, so that rounding cannot move a point across the branch cut at phi = pi, or
/// off a pole.
double snap_to_zero(double value) { return std::abs(value) < 1e-12 ? 0.0 : value; }

} // namespace

constellation::sptr constellation::make(int L, int N, const std::string& packing) {
    require_mode(L, N);
    const packing_kind kind = read_packing(packing);
    const std::string name = packing_names[size_t(kind)];
    require_packing({L, N}, kind);
    const packing_angles angles = kind == packing_kind::paper
                                      ? paper_packing(L)
                                      : from_rows(shipped_rows(name, {double(L), double(N)}));
    if (angles.theta.empty())
        throw std::invalid_argument("this build has no '" + packing + "' packing for the mode");
    sptr made = from_angles(angles.theta, angles.phi, N, angles.offsets);
    made->d_packing = name;
    made->assign_patterns(angles.patterns);
    return made;
}

/// Reorders the points by their bit patterns. patterns[state * N + n] is the pattern of that state
/// at phase 2 pi n / N. An empty list changes nothing.
void constellation::assign_patterns(const std::vector<uint8_t>& patterns) {
    const std::vector<jones_vector> by_label = d_points;
    for (size_t index = 0; index < patterns.size(); ++index) {
        const size_t step = index % N();
        const size_t label = index - step + (step ^ (step >> 1));
        d_points[patterns[index]] = by_label[label];
        d_labels[patterns[index]] = uint8_t(label);
    }
}

constellation::sptr constellation::from_angles(const std::vector<double>& theta,
                                               const std::vector<double>& phi, int N,
                                               const std::vector<double>& offsets) {
    if (phi.size() != theta.size() || (!offsets.empty() && offsets.size() != theta.size()))
        throw std::invalid_argument("theta, phi and offsets must have the same length");
    const int L = int(theta.size());
    require_mode(L, N);
    sptr made(new constellation);
    made->d_sphere_bits = __builtin_ctz(L);
    made->d_phase_bits = __builtin_ctz(N);
    for (int l = 0; l < L; ++l)
        made->add_state(theta[l], phi[l], offsets.empty() ? 0.0 : offsets[l]);
    if (made->min_distance() < least_distance)
        throw std::invalid_argument("theta, phi and offsets give two labels the same symbol");
    return made;
}

constellation::sptr constellation::from_points(const std::vector<jones_vector>& points) {
    const size_t count = points.size();
    if (count < 2 || count > 256 || (count & (count - 1)) != 0)
        throw std::invalid_argument("a constellation needs 2 to 256 points, a power of two, not " +
                                    std::to_string(count));
    double mean_energy = 0;
    for (const jones_vector& point : points)
        mean_energy += energy(point) / double(count);
    require_finite(mean_energy, "each point");

    sptr made(new constellation);
    made->d_sphere_bits = __builtin_ctz(count);
    made->d_has_states = false;
    for (const jones_vector& point : points)
        made->add_point(scaled(point, mean_energy > 0 ? 1 / std::sqrt(mean_energy) : 0));
    if (made->min_distance() < least_distance)
        throw std::invalid_argument("two labels have the same point");
    return made;
}

void constellation::add_point(const jones_vector& point) {
    const auto [h, v] = point;
    add_state(2 * std::atan2(std::abs(v), std::abs(h)), std::arg(v) - std::arg(h),
              (std::arg(v) + std::arg(h)) / 2);
    d_points.back() = point;
    for (double& part : d_stokes.back())
        part *= energy(point);
}

void constellation::add_state(double theta, double phi, double offset) {
    require_finite(theta, "theta");
    require_finite(phi, "phi");
    require_finite(offset, "offsets");
    if (theta < -1e-6 || theta > pi + 1e-6)
        throw std::invalid_argument("theta must lie between 0 and pi radians, not " + show(theta));
    const double s1 = snap_to_zero(std::cos(theta));
    const double s2 = snap_to_zero(std::sin(theta) * std::cos(phi));
    const double s3 = snap_to_zero(std::sin(theta) * std::sin(phi));
    d_stokes.push_back({1, s1, s2, s3});

    const jones_vector state = spherical_form(theta, phi);
    const jones_vector rebuilt =
        spherical_form(std::atan2(std::hypot(s2, s3), s1), std::atan2(s3, s2));
    const cdouble lost = std::conj(rebuilt[0]) * state[0] + std::conj(rebuilt[1]) * state[1];
    d_offsets.push_back(std::arg(lost * std::polar(1.0, offset)));

    const size_t first = d_points.size();
    d_points.resize(first + N());
    for (int n = 0; n < N(); ++n) {
        const cdouble phasor = std::polar(1.0, offset + 2 * pi * n / N());
        d_points[first + (n ^ (n >> 1))] = {state[0] * phasor, state[1] * phasor};
        d_labels.push_back(uint8_t(first + n));
    }
}

std::string constellation::mode() const { return std::to_string(L()) + "x" + std::to_string(N()); }

std::pair<std::vector<double>, std::vector<double>> constellation::angles() const {
    std::vector<double> theta, phi;
    for (const auto& s : d_stokes) {
        theta.push_back(std::atan2(std::hypot(s[2], s[3]), s[1]));
        phi.push_back(std::atan2(s[3], s[2]));
    }
    return {theta, phi};
}

bool constellation::is_same_as(const constellation& other) const {
    const auto is_near = [](const jones_vector& a, const jones_vector& b) {
        return energy(subtract(a, b)) < 1e-12;
    };
    return N() == other.N() && d_labels == other.d_labels &&
           std::equal(d_points.begin(), d_points.end(), other.d_points.begin(), is_near);
}

double constellation::min_distance() const {
    double least = INFINITY;
    for (size_t i = 0; i < d_points.size(); ++i)
        for (size_t j = 0; j < i; ++j)
            least = std::min(least, std::norm(d_points[i][0] - d_points[j][0]) +
                                        std::norm(d_points[i][1] - d_points[j][1]));
    return std::sqrt(least);
}

double constellation::min_angle() const {
    const auto direction = [&](size_t state) {
        const auto [s0, s1, s2, s3] = d_stokes[state];
        const double size = s0 > 0 ? s0 : 1;
        return std::array{s1 / size, s2 / size, s3 / size};
    };
    double chord = 2;
    for (size_t i = 0; i < d_stokes.size(); ++i) {
        for (size_t j = 0; j < i; ++j) {
            const auto a = direction(i);
            const auto b = direction(j);
            chord = std::min(chord, std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
        }
    }
    return 2 * std::asin(chord / 2);
}

} // namespace gr::pmod3d
