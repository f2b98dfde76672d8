// What pmod3d.analysis needs of the library. None of it is public.
#include "conversions.h"

#include "kernels/shipped_data.h"
#include "kernels/simulation.h"

namespace gr::pmod3d::bindings {
namespace {

symbol_simulation joint_simulation(const symbol_set& symbols, const py::object& channel,
                                   const py::object& assumed, double snr_db,
                                   const py::object& seed) {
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

array<float> quick_llrs(const symbol_set& symbols, const samples& h, const samples& v,
                        double snr_db, const py::object& channel) {
    const py::ssize_t count = common_length(h, v, "h and v");
    array<float> llrs({count, py::ssize_t(symbols.bits())});
    soft_detector(symbols, to_matrix(channel), snr_db, llr_rule::quick_sums)
        .detect(h.data(), v.data(), count, llrs.mutable_data());
    return llrs;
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
    py::class_<symbol_set>(m, "symbol_set")
        .def(py::init<const constellation&>(), "c"_a)
        .def(py::init<std::vector<jones_vector>, int>(), "states"_a, "phase_bits"_a = 0);
    m.def("quick_llrs", &quick_llrs, "symbols"_a, "h"_a, "v"_a, "snr_db"_a, "channel"_a,
          "The LLRs that the receiver takes for frame version 2, as (n, bits).");
    m.def("joint", &joint_simulation, "symbols"_a, "channel"_a, "assumed"_a, "snr_db"_a, "seed"_a);
    m.def("cascade", &cascade_simulation, "c"_a, "equalize"_a, "channel"_a, "assumed"_a, "snr_db"_a,
          "seed"_a);
    m.def("cascade_warning", &cascade_detector::warning, "c"_a);
    m.def("shipped_rows", &shipped_rows, "name"_a, "key"_a);
}

} // namespace gr::pmod3d::bindings
