// Binds the sending and the measuring of test patterns. These bindings are private to the package.
#include "conversions.h"

#include "dsp/pulse.h"
#include "modem/frame_modulator.h"
#include "receive/pattern_meter.h"

namespace gr::pmod3d::bindings {
namespace {

void bind_mark(py::module_& link) {
    py::class_<pattern_mark>(link, "pattern_mark")
        .def(py::init<uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t>(),
             "format"_a, "formats"_a, "step"_a, "steps"_a, "round"_a, "rounds"_a, "attenuation"_a)
        .def_readonly_static("most_formats", &pattern_mark::most_formats)
        .def_readonly_static("most_steps", &pattern_mark::most_steps)
        .def_readonly_static("round_limit", &pattern_mark::round_limit)
        .def_readonly_static("attenuation_units_per_db", &pattern_mark::attenuation_units_per_db)
        .def_readonly("format", &pattern_mark::format)
        .def_readonly("formats", &pattern_mark::formats)
        .def_readonly("step", &pattern_mark::step)
        .def_readonly("steps", &pattern_mark::steps)
        .def_readonly("round", &pattern_mark::round)
        .def_readonly("rounds", &pattern_mark::rounds)
        .def_property_readonly("attenuation_db", &pattern_mark::attenuation_db);
}

/// Begins a burst of the pattern, and returns its length in samples. The caller then pulls the
/// samples from the modulator.
size_t begin_pattern_burst(frame_modulator& modulator, frame_format format, size_t length,
                           const pattern_mark& mark) {
    if (!mark.exists())
        throw std::invalid_argument("no pattern has this mark");
    format.set_length(length);
    format.pattern = mark;
    without_gil([&] { modulator.begin(format, mark.packet(length).data()); });
    return modulator.samples_left();
}

py::dict from_errors(const frame_errors& errors) {
    const decision_errors& decisions = errors.decisions;
    const error_counts& counts = decisions.counts;
    return py::dict("crc_ok"_a = errors.crc_ok, "wrong_bits"_a = errors.wrong_bits,
                    "symbols"_a = counts.symbols, "symbol_errors"_a = counts.symbol_errors,
                    "squared_symbol_errors"_a = counts.squared_bit_errors,
                    "sphere_bits"_a = decisions.sphere_bits, "phase_bits"_a = decisions.phase_bits,
                    "sphere_bit_errors"_a = counts.sphere_bit_errors,
                    "phase_bit_errors"_a = counts.phase_bit_errors);
}

py::dict from_measured(const measured_frame& measured) {
    const received_frame& frame = measured.frame;
    py::dict errors("joint"_a = from_errors(measured.joint));
    if (measured.cascade)
        errors["cascade"] = from_errors(*measured.cascade);
    return py::dict("metrics"_a = from_frame(frame), "format"_a = frame.format,
                    "mark"_a = frame.format.pattern, "length"_a = frame.format.length,
                    "burst_symbols"_a =
                        frame_modulator::burst_symbols(frame.format.layout(), measured.pulse_reach),
                    "pulse_reach"_a = measured.pulse_reach, "is_unbroken"_a = measured.is_unbroken,
                    "gram"_a = from_matrix(frame.metrics.whitened_gram), "errors"_a = errors);
}

py::list take_frames(pattern_meter& meter) {
    py::list list;
    for (const measured_frame& frame : meter.take_frames())
        list.append(from_measured(frame));
    return list;
}

py::list process(pattern_meter& meter, const samples& h, const samples& v) {
    const py::ssize_t count = common_length(h, v, "h and v");
    without_gil([&] { meter.process({h.data(), v.data()}, count); });
    return take_frames(meter);
}

py::list conclude(pattern_meter& meter) {
    without_gil([&] { meter.conclude(); });
    return take_frames(meter);
}

} // namespace

void bind_patterns(py::module_& link) {
    bind_mark(link);
    link.def("begin_pattern_burst", &begin_pattern_burst);
    py::class_<pattern_meter>(link, "pattern_meter")
        .def(py::init([](double symbol_rate, double sample_rate, std::optional<double> offset_hz,
                         const py::object& constellations, size_t symbols_to_keep,
                         double roll_off) {
            const input_settings settings{
                symbol_rate,
                sample_rate,
                offset_hz,
                {payload_kind::packet, to_constellations(constellations), pulse_shape(roll_off)}};
            return std::make_unique<pattern_meter>(settings, symbols_to_keep);
        }))
        .def("process", &process)
        .def("conclude", &conclude)
        .def("corrections",
             [](const pattern_meter& self) { return from_corrections(self.corrected()); })
        .def("frames_found",
             [](const pattern_meter& self) {
                 return self.counts().payloads.passed + self.counts().payloads.failed;
             })
        .def("problems", [](const pattern_meter& self) { return sentences(self.problems()); });
}

} // namespace gr::pmod3d::bindings
