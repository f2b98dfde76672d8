// The classes of lib/input, on arrays of the shape (2, n), so that each can be tested alone.
#include "conversions.h"

#include "input/front_end.h"

namespace gr::pmod3d::bindings {
namespace {

/// (the index of the first sample, the samples)
py::tuple from_window(const sample_window& window) {
    const auto [h, v] = window.samples;
    const size_t count = window.size();
    return py::make_tuple(window.begin, to_arrays({{h, h + count}, {v, v + count}}));
}

template <class Stage>
void append_to(Stage& stage, const samples& input) {
    const dual_samples run = to_run(input);
    stage.append(run, run.size());
}

void append_to_buffer(sample_buffer& buffer, const samples& input) {
    const dual_samples run = to_run(input);
    for (int branch = 0; branch < branches; ++branch)
        std::copy_n(run.branch(branch).data(), run.size(), buffer.room(branch, run.size()));
    buffer.commit(run.size());
}

struct held_window {
    sample_window window;
    sample_hold hold;
};

} // namespace

void bind_input_stages(py::module_& m) {
    py::class_<held_window>(m, "window").def("read", [](const held_window& self) {
        return from_window(self.window);
    });
    py::class_<sample_buffer>(m, "sample_buffer")
        .def(py::init([](int64_t first) {
            sample_buffer made;
            made.restart(first);
            return made;
        }))
        .def("append", &append_to_buffer)
        .def("release_before", &sample_buffer::release_before)
        .def("hold",
             [](const sample_buffer& self) {
                 return held_window{self.window(), self.hold()};
             })
        .def("read", [](const sample_buffer& self) {
            return from_window(self.window().since(self.first()));
        });

    py::class_<spur>(m, "spur")
        .def(py::init<double, double>(), "frequency"_a, "level"_a = 1)
        .def_readonly("frequency", &spur::frequency);
    py::class_<corrections>(m, "corrections")
        .def(py::init<decltype(corrections::spurs), std::array<bool, branches>, int64_t>(),
             "spurs"_a = py::make_tuple(py::list(), py::list()),
             "swapped"_a = py::make_tuple(false, false), "lag"_a = 0)
        .def_readonly("spurs", &corrections::spurs)
        .def_readonly("swapped", &corrections::swapped)
        .def_readonly("lag", &corrections::lag)
        .def_readonly("has_sender_skew", &corrections::has_sender_skew);
    py::class_<corrector>(m, "corrector")
        .def(py::init([](const corrections& wanted, const sample_buffer& input) {
            return corrector(wanted, input.window().since(input.first()), input.first());
        }))
        .def("follow",
             [](corrector& self, const sample_buffer& input) { self.follow(input.window()); })
        .def("output", [](const corrector& self) { return self.output(); });

    py::class_<tuner>(m, "tuner")
        .def(py::init<double, double, int64_t>(), "samples_per_symbol"_a, "offset"_a,
             "first_input"_a = 0)
        .def("append", &append_to<tuner>)
        .def("output", [](const tuner& self) { return self.output(); });
    py::class_<band_search>(m, "band_search")
        .def(py::init<double, size_t>(), "samples_per_symbol"_a, "chunk"_a = band::chunk)
        .def("append", &append_to<band_search>)
        .def("is_due", &band_search::is_due)
        .def("look", &band_search::look);
    py::class_<band>(m, "band")
        .def(py::init<double, std::optional<double>>(), "samples_per_symbol"_a, "offset"_a)
        .def_readonly_static("chunk", &band::chunk)
        .def("append", &append_to<band>)
        .def("search", &band::search, "is_last_chance"_a = false)
        .def("try_other_side", &band::try_other_side)
        .def("note_header", &band::note_header)
        .def("is_searching", &band::is_searching)
        .def("offset", &band::offset);
    py::class_<front_end>(m, "front_end")
        .def(py::init<double, double, std::optional<double>>())
        .def("append", &append_to<front_end>)
        .def("correct",
             [](front_end& self, const corrections& wanted, int64_t first) {
                 self.correct(wanted, self.tuned().window().since(0), first);
             })
        .def("output", &front_end::output)
        .def("report", [](const front_end& self) { return from_corrections(self.report()); });
}

} // namespace gr::pmod3d::bindings
