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
    py::class_<constellation, constellation::sptr>(m, "constellation", py::dynamic_attr())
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
            "theta"_a, "phi"_a, "N"_a, "offsets"_a = py::none())
        .def_static("from_points", &to_constellation, "points"_a)
        .def("has_states", &constellation::has_states)
        .def("L", &constellation::L)
        .def("N", &constellation::N)
        .def("sphere_bits", &constellation::sphere_bits)
        .def("phase_bits", &constellation::phase_bits)
        .def("bits_per_symbol", &constellation::bits_per_symbol)
        .def("mode", &constellation::mode)
        .def("packing", &constellation::packing)
        .def("points", [](const constellation& c) { return from_rows(c.points()); })
        .def("labels",
             [](const constellation& c) {
                 const std::vector<int64_t> labels(c.labels().begin(), c.labels().end());
                 return array<int64_t>(py::ssize_t(labels.size()), labels.data());
             })
        .def("stokes", [](const constellation& c) { return from_rows(c.stokes()); })
        .def("angles", &angles_of)
        .def("offsets",
             [](const constellation& c) { return array<double>(c.L(), c.offsets().data()); })
        .def("min_distance", &constellation::min_distance)
        .def("min_angle", &constellation::min_angle)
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
        "xpd_db"_a = INFINITY, "pdl_db"_a = 0.0);
}

} // namespace gr::pmod3d::bindings
