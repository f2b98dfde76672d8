#include "kernels/schemes.h"

#include "kernels/algebra.h"
#include "kernels/shipped_data.h"

#include <cmath>
#include <map>
#include <mutex>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

/// The points of one polarization, by label.
using plane = std::vector<cdouble>;

/// The position along a line, or around a ring, that has this Gray label.
int gray_position(int label) {
    int position = 0;
    for (; label != 0; label >>= 1)
        position ^= label;
    return position;
}

/// The shorter side of the squarest grid that has this many points.
int short_side(int count) { return 1 << (__builtin_ctz(count) / 2); }

plane psk(int count) {
    if (count == 1)
        return {0.0};
    plane points(count);
    for (int label = 0; label < count; ++label)
        points[label] = std::polar(1.0, 2 * pi * gray_position(label) / count);
    return points;
}

/// Turns rectangular QAM into cross QAM. The outer columns move above and below the rest, to places
/// where the labels stay nearly Gray.
cdouble fold_to_cross(cdouble point, int rows) {
    const double x = std::abs(point.real());
    const double y = std::abs(point.imag());
    if (2 * x <= 3 * rows)
        return point;
    const cdouble moved =
        2 * y > rows ? cdouble(x - rows, 2 * rows - y) : cdouble(2 * rows - x, y + rows);
    return {std::copysign(moved.real(), point.real()), std::copysign(moved.imag(), point.imag())};
}

/// Returns QAM points on odd integer coordinates. They form a square or a rectangle with Gray
/// labels, or a cross for 32 and 128 points.
plane qam(int count) {
    const int rows = short_side(count);
    const int columns = count / rows;
    const bool is_cross = count == 32 || count == 128;
    plane points(count);
    for (int label = 0; label < count; ++label) {
        const cdouble point(2 * gray_position(label / rows) - columns + 1,
                            2 * gray_position(label % rows) - rows + 1);
        points[label] = is_cross ? fold_to_cross(point, rows) : point;
    }
    return points;
}

plane at_unit_power(plane points) {
    double power = 0;
    for (const cdouble& point : points)
        power += std::norm(point) / double(points.size());
    for (cdouble& point : points)
        point /= power > 0 ? std::sqrt(power) : 1;
    return points;
}

constellation::sptr dual(const plane& on_h, const plane& on_v) {
    std::vector<jones_vector> points;
    for (const cdouble& h : on_h)
        for (const cdouble& v : on_v)
            points.push_back({h, v});
    return constellation::from_points(points);
}

/// The first bit chooses the polarization that is on.
constellation::sptr switched(const plane& on_either) {
    std::vector<jones_vector> points(2 * on_either.size());
    for (size_t label = 0; label < on_either.size(); ++label) {
        points[label] = {on_either[label], 0.0};
        points[on_either.size() + label] = {0.0, on_either[label]};
    }
    return constellation::from_points(points);
}

constellation::sptr lam(int count) {
    enum column : uint8_t { label, h_re, h_im, v_re, v_im };
    std::vector<jones_vector> points;
    for (const std::vector<double>& row : shipped_rows("lam", {double(count)}))
        points.push_back({cdouble(row[h_re], row[h_im]), cdouble(row[v_re], row[v_im])});
    return constellation::from_points(points);
}

/// Places the states on rings with equal numbers of states. The S1 axis is cut into equal slices,
/// and one ring lies in the middle of each.
constellation::sptr rings(mode_size mode) {
    const int count = short_side(mode.L);
    const int states_per_ring = mode.L / count;
    std::vector<double> theta(mode.L), phi(mode.L);
    for (int label = 0; label < mode.L; ++label) {
        theta[label] = std::acos(1 - (2.0 * gray_position(label / states_per_ring) + 1) / count);
        phi[label] = 2 * pi * gray_position(label % states_per_ring) / states_per_ring;
    }
    return constellation::from_angles(theta, phi, mode.N);
}

constellation::sptr build(scheme_kind scheme, mode_size mode, packing_kind packing) {
    const auto [L, N] = mode;
    require_mode(L, N);
    switch (scheme) {
    case scheme_kind::pmod:
        return constellation::make(L, N, packing_names[size_t(packing)]);
    case scheme_kind::dual_qam:
        return dual(at_unit_power(qam(L)), at_unit_power(qam(N)));
    case scheme_kind::dual_qam_spaced:
        return dual(qam(L), qam(N));
    case scheme_kind::dual_psk:
        return dual(psk(L), psk(N));
    case scheme_kind::single_qam:
        return dual(qam(L * N), {0.0});
    case scheme_kind::single_psk:
        return dual(psk(L * N), {0.0});
    case scheme_kind::lam:
        return lam(L * N);
    case scheme_kind::switched_psk:
        return constellation::make(2, L * N / 2);
    case scheme_kind::switched_qam:
        return switched(L * N > 2 ? qam(L * N / 2) : plane{1.0});
    case scheme_kind::rings:
        return rings(mode);
    default:
        throw std::invalid_argument("the points of a custom constellation are not known here");
    }
}

} // namespace

scheme_kind read_scheme(const std::string& name) {
    std::string choices;
    for (size_t number = 0; number < scheme_names.size(); ++number) {
        if (name == scheme_names[number])
            return scheme_kind(number);
        choices += (number > 0 ? ", " : "") + std::string(scheme_names[number]);
    }
    throw std::invalid_argument("there is no scheme '" + name + "': choose from " + choices);
}

const constellation::sptr& shipped_constellation(scheme_kind scheme, mode_size mode,
                                                 packing_kind packing) {
    static std::mutex mutex;
    static std::map<std::array<int, 4>, constellation::sptr> made;
    const std::lock_guard lock(mutex);
    constellation::sptr& c = made[{int(scheme), mode.L, mode.N, int(packing)}];
    if (!c)
        c = build(scheme, mode, packing);
    return c;
}

} // namespace gr::pmod3d
