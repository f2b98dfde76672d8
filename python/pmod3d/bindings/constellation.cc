// Binds the class constellation and the function channel_matrix.
#include "conversions.h"

#include "kernels/modes.h"

#include <gnuradio/pmod3d/constellation.h>

namespace gr::pmod3d::bindings {
namespace {

using numbers = std::vector<double>;

py::tuple angles_of(const constellation& c) {
    const auto [theta, phi] = c.angles();
    return py::make_tuple(array<double>(c.L(), theta.data()), array<double>(c.L(), phi.data()));
}

constellation::sptr unpickle(const py::tuple& state) {
    if (state.size() == 1)
        return to_constellation(state[0]);
    const int N = state[0].cast<int>();
    const auto packing = state[1].cast<std::string>();
    const auto [theta, phi] = state[2].cast<std::pair<numbers, numbers>>();
    return packing == "custom" ? constellation::from_angles(theta, phi, N, state[3].cast<numbers>())
                               : constellation::make(int(theta.size()), N, packing);
}

} // namespace

void bind_constellation(py::module_& m) {
    py::class_<constellation, constellation::sptr>(
        m, "constellation", py::dynamic_attr(),
        "L polarization states times N phases, with packing 'paper', 'optimized' or 'coded'.")
        .def(py::init(&constellation::make), "L"_a, "N"_a, "packing"_a = "paper")
        .def(py::init([](const std::string& mode, const std::string& packing) {
                 const auto [L, N] = read_mode(mode);
                 return constellation::make(L, N, packing);
             }),
             "mode"_a, "packing"_a = "paper")
        .def_static(
            "from_angles",
            [](const numbers& theta, const numbers& phi, int N,
               const std::optional<numbers>& offsets) {
                return constellation::from_angles(theta, phi, N, offsets.value_or(numbers()));
            },
            "theta"_a, "phi"_a, "N"_a, "offsets"_a = py::none(),
            "One's own packing, in label order and radians. State l is\n"
            "(cos(theta/2) exp(-j phi/2), sin(theta/2) exp(j phi/2)) exp(j offset).")
        .def_static("from_points", &to_constellation, "points"_a,
                    "Any (M, 2) array of H and V, in label order, scaled to unit mean energy.")
        .def("has_states", &constellation::has_states,
             "False if it came from points. The cascade receiver needs states.")
        .def("L", &constellation::L)
        .def("N", &constellation::N)
        .def("sphere_bits", &constellation::sphere_bits)
        .def("phase_bits", &constellation::phase_bits)
        .def("bits_per_symbol", &constellation::bits_per_symbol)
        .def("mode", &constellation::mode, "'LxN'.")
        .def("packing", &constellation::packing, "'paper', 'optimized', 'coded' or 'custom'.")
        .def(
            "points", [](const constellation& c) { return from_rows(c.points()); },
            "Complex, (L*N, 2): H and V, in the row that the symbol's bits spell.")
        .def(
            "labels",
            [](const constellation& c) {
                const std::vector<int64_t> labels(c.labels().begin(), c.labels().end());
                return array<int64_t>(py::ssize_t(labels.size()), labels.data());
            },
            "sphere_label * N + phase_label of each row of points(). That is the row's own\n"
            "number, except in the coded packings.")
        .def(
            "stokes", [](const constellation& c) { return from_rows(c.stokes()); },
            "(L, 4): S0 to S3 for each sphere label.")
        .def("angles", &angles_of,
             "(theta, phi), phi in (-pi, pi]. With offsets(), from_angles gives the same points.")
        .def(
            "offsets",
            [](const constellation& c) { return array<double>(c.L(), c.offsets().data()); },
            "The phase of each state that its Stokes vector cannot carry.")
        .def("min_distance", &constellation::min_distance,
             "The smallest Euclidean distance between two symbols.")
        .def("min_angle", &constellation::min_angle,
             "The smallest angle between two states on the sphere, in radians.")
        .def("__repr__",
             [](const constellation& c) {
                 return "<constellation " + c.mode() + ", " + c.packing() + " packing>";
             })
        .def(py::pickle(
            [](const constellation& c) -> py::tuple {
                if (!c.has_states())
                    return py::make_tuple(from_rows(c.points()));
                return py::make_tuple(c.N(), c.packing(), angles_of(c), c.offsets());
            },
            &unpickle));

    m.def(
        "channel_matrix",
        [](double xpd_db, double pdl_db) { return from_matrix(channel_matrix(xpd_db, pdl_db)); },
        "xpd_db"_a = INFINITY, "pdl_db"_a = 0.0, "The paper's H = H_XPD H_PDL, not normalised.");
}

} // namespace gr::pmod3d::bindings
