// What pmod3d.analysis needs of the library. None of it is public.
#include "conversions.h"

#include "kernels/shipped_data.h"
#include "kernels/simulation.h"

namespace gr::pmod3d::bindings {
namespace {

symbol_simulation joint_simulation(const std::vector<jones_vector>& states, int phase_bits,
                                   const py::object& channel, const py::object& assumed,
                                   double snr_db, const py::object& seed) {
    const symbol_set symbols(states, phase_bits);
    return {symbols, joint_detector(symbols, to_matrix(assumed)), to_matrix(channel), snr_db,
            to_seed(seed)};
}

symbol_simulation cascade_simulation(const constellation& c, bool equalize,
                                     const py::object& channel, const py::object& assumed,
                                     double snr_db, const py::object& seed) {
    cascade_options options;
    options.equalize = equalize;
    return {c, cascade_detector(c, to_matrix(assumed), options), to_matrix(channel), snr_db,
            to_seed(seed)};
}

py::tuple run(const symbol_simulation& simulation, uint64_t first, uint64_t count) {
    error_counts counts;
    without_gil([&] { counts = simulation.run(first, count); });
    return py::make_tuple(counts.symbol_errors, counts.sphere_bit_errors, counts.phase_bit_errors,
                          counts.squared_bit_errors);
}

} // namespace

void bind_simulation(py::module_& m) {
    py::class_<symbol_simulation>(m, "symbol_simulation")
        .def("run", &run, "first"_a, "count"_a,
             "(wrong symbols, wrong sphere bits, wrong phase bits, sum of squared wrong bits).");
    m.def("joint", &joint_simulation, "states"_a, "phase_bits"_a, "channel"_a, "assumed"_a,
          "snr_db"_a, "seed"_a);
    m.def("cascade", &cascade_simulation, "c"_a, "equalize"_a, "channel"_a, "assumed"_a, "snr_db"_a,
          "seed"_a);
    m.def("cascade_warning", &cascade_detector::warning, "c"_a);
    m.def("shipped_rows", &shipped_rows, "name"_a, "key"_a);
}

} // namespace gr::pmod3d::bindings
