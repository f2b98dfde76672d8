// Binds the symbol-level simulations that pmod3d.analysis uses. These bindings are private to the
// package.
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

/// Splits the symbols into runs of equal length, passes run k through channels[k], and adds noise.
/// Returns the bit patterns that a detector decides if it assumes the matrix assumed[k]. Both
/// arrays have the shape (runs, 2, 2).
array<uint8_t> detect_runs(const constellation& c, const std::string& receiver, const samples& h,
                           const samples& v, const array<cdouble>& channels,
                           const array<cdouble>& assumed, double snr_db, const py::object& seed) {
    const size_t count = common_length(h, v, "h and v");
    const size_t runs = channels.size() / matrix2().size();
    if (runs == 0 || count % runs != 0 || assumed.size() != channels.size())
        throw std::invalid_argument("the channels do not fit the symbols");
    const auto matrix_at = [](const array<cdouble>& all, size_t run) {
        const cdouble* entries = all.data() + matrix2().size() * run;
        return matrix2{entries[0], entries[1], entries[2], entries[3]};
    };
    const uint64_t noise_seed = to_seed(seed);
    const size_t size = count / runs;
    array<uint8_t> patterns{py::ssize_t(count)};
    without_gil([&, out = patterns.mutable_data()] {
        const symbol_set symbols(c);
        const label_table table(symbols.phase_bits, symbols.labels);
        cascade_options options;
        options.equalize = receiver == "cascade";
        std::vector<cfloat> got_h(size), got_v(size);
        std::vector<uint8_t> sphere(size), phase(size);
        const auto detect = [&](const auto& detector) {
            detector.detect(got_h.data(), got_v.data(), size, sphere.data(), phase.data());
        };
        for (size_t run = 0; run < runs; ++run) {
            const size_t first = run * size;
            symbol_channel(matrix_at(channels, run), snr_db, noise_seed)
                .apply(first, h.data() + first, v.data() + first, size, got_h.data(), got_v.data());
            if (receiver == "joint")
                detect(joint_detector(symbols, matrix_at(assumed, run)));
            else
                detect(cascade_detector(c, matrix_at(assumed, run), options));
            table.join({sphere.data(), phase.data()}, size, out + first);
        }
    });
    return patterns;
}

py::tuple run(const symbol_simulation& simulation, uint64_t first, uint64_t count) {
    error_counts counts;
    without_gil([&] { counts = simulation.run(first, count); });
    return py::make_tuple(counts.symbol_errors, counts.sphere_bit_errors, counts.phase_bit_errors,
                          counts.squared_bit_errors);
}

py::tuple send(const symbol_simulation& simulation, uint64_t first, py::ssize_t count) {
    array<uint8_t> labels(count);
    samples h(count), v(count);
    without_gil(
        [&, to_labels = labels.mutable_data(), to_h = h.mutable_data(), to_v = v.mutable_data()] {
            simulation.send(first, count, to_labels, to_h, to_v);
        });
    return py::make_tuple(labels, h, v);
}

} // namespace

void bind_simulation(py::module_& m) {
    py::class_<symbol_simulation>(m, "symbol_simulation")
        .def("send", &send, "first"_a, "count"_a,
             "(labels, h, v) of the symbols that run() counts.")
        .def("run", &run, "first"_a, "count"_a,
             "(wrong symbols, wrong sphere bits, wrong phase bits, sum of squared wrong bits).");
    py::class_<symbol_set>(m, "symbol_set")
        .def(py::init<const constellation&>(), "c"_a)
        .def(py::init<std::vector<jones_vector>, int>(), "states"_a, "phase_bits"_a = 0);
    m.def("joint", &joint_simulation, "symbols"_a, "channel"_a, "assumed"_a, "snr_db"_a, "seed"_a);
    m.def("cascade", &cascade_simulation, "c"_a, "equalize"_a, "channel"_a, "assumed"_a, "snr_db"_a,
          "seed"_a);
    m.def("detect_runs", &detect_runs);
    m.def("cascade_warning", &cascade_detector::warning, "c"_a);
    m.def("shipped_rows", &shipped_rows, "name"_a, "key"_a);
}

} // namespace gr::pmod3d::bindings
