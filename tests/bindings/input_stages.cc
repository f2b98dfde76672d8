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

template <class Stage>
void follow(Stage& stage, const sample_buffer& input) {
    stage.follow(input.window());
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
        .def(py::init([](const decltype(corrections::spurs)& spurs,
                         std::array<bool, branches> swapped, int64_t lag, double tuner_gap) {
                 return corrections{0, {}, {}, spurs, swapped, lag, tuner_gap};
             }),
             "spurs"_a = py::make_tuple(py::list(), py::list()),
             "swapped"_a = py::make_tuple(false, false), "lag"_a = 0, "tuner_gap"_a = 0)
        .def_readonly("spurs", &corrections::spurs)
        .def_readonly("swapped", &corrections::swapped)
        .def_readonly("lag", &corrections::lag)
        .def_readonly("has_sender_skew", &corrections::has_sender_skew);
    py::class_<corrector>(m, "corrector")
        .def(py::init([](const corrections& wanted, const sample_buffer& input) {
            return corrector(wanted, input.window().since(input.first()), input.first());
        }))
        .def("follow", &follow<corrector>)
        .def("output", [](const corrector& self) { return self.output(); });

    py::class_<tuner>(m, "tuner")
        .def(py::init([](double samples_per_symbol, branch_offsets offsets, int64_t first,
                         bool keeps_blanks) {
                 return tuner({samples_per_symbol}, offsets, first, keeps_blanks);
             }),
             "samples_per_symbol"_a, "offsets"_a, "first_input"_a = 0, "keeps_blanks"_a = false)
        .def_static("output_end",
                    [](double samples_per_symbol, int64_t input_end) {
                        return input_rate{samples_per_symbol}.tuned_end(input_end);
                    })
        .def("follow", &follow<tuner>)
        .def("output", [](const tuner& self) { return self.output(); });
    py::class_<pulse_blanker>(m, "pulse_blanker")
        .def(py::init<double, int64_t>(), "samples_per_symbol"_a, "first"_a = 0)
        .def("follow", &follow<pulse_blanker>)
        .def("output", [](const pulse_blanker& self) { return self.output(); });
    m.def("share_of_pulses", [](const samples& input, double samples_per_symbol) {
        const dual_samples run = to_run(input);
        return share_of_pulses({run, 0, int64_t(run.size())}, samples_per_symbol);
    });
    py::class_<front_end>(m, "front_end")
        .def(py::init<double, double, double, double>())
        .def("append", &append_to<front_end>)
        .def("correct",
             [](front_end& self, const corrections& wanted, int64_t first) {
                 self.correct(wanted, first, self.output().window().end);
             })
        .def("output", &front_end::output)
        .def("report", [](const front_end& self) { return from_corrections(self.report()); });
}

} // namespace gr::pmod3d::bindings
