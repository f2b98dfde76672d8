// The framer and the synchronizer, and under _native.link their work on arrays, for the package's
// own use.
#include "block_class.h"

#include "modem/frame_modulator.h"
#include "receive/symbol_receiver.h"

#include <gnuradio/pmod3d/framer.h>
#include <gnuradio/pmod3d/synchronizer.h>

namespace gr::pmod3d::bindings {
namespace {

py::tuple symbol_burst(frame_modulator& modulator, const samples& input, uint64_t index,
                       const std::string& pilots) {
    dual_samples symbols = to_run(input);
    if (symbols.size() < 1 || symbols.size() > stream_segment::most_symbols ||
        index % stream_segment::alignment != 0)
        throw std::invalid_argument("no frame has this length and this index");
    frame_format format;
    format.set_pilots(pilots);
    modulator.begin_symbols(format, {index, symbols.size()}, symbols);
    dual_samples burst;
    burst.resize(modulator.samples_left());
    modulator.pull(burst.size(), burst.h.data(), burst.v.data());
    return to_arrays(burst);
}

py::list take_segments(symbol_receiver& receiver) {
    py::list list;
    while (const std::optional<received_segment> frame = receiver.next_segment())
        list.append(py::dict("index"_a = frame->segment.index, "count"_a = frame->segment.count,
                             "missed"_a = frame->is_missed(), "snr_db"_a = frame->metrics.snr_db,
                             "noise_covariance"_a = from_matrix(frame->metrics.noise_covariance),
                             "symbols"_a = to_arrays(frame->symbols)));
    return list;
}

} // namespace

void bind_framing(py::module_& m, py::module_& link) {
    block_class<framer>(m, "framer", "Any symbols on H and V to shaped frames.")
        .def(py::init(&framer::make), "frame_symbols"_a = 4096, "symbol_rate"_a = 500e3,
             "sample_rate"_a = 1e6, "pilots"_a = "dense", "continuous"_a = false,
             "roll_off"_a = default_roll_off)
        .def("counts", &framer::counts,
             "frames, symbols, symbols_not_finite and symbols_clipped, so far.");
    block_class<synchronizer>(m, "synchronizer", "H and V to the symbols that a framer was given.")
        .def(py::init(&synchronizer::make), "symbol_rate"_a = 500e3, "sample_rate"_a = 1e6,
             "offset_hz"_a = 0.0, "threads"_a = 0, "live"_a = py::none(),
             "roll_off"_a = default_roll_off)
        .def(
            "corrections",
            [](const synchronizer& self) { return from_corrections(self.corrections()); },
            "What it has found wrong with the stream, and undoes.")
        .def("problems", &synchronizer::problems,
             "What is wrong and cannot be undone, in sentences.")
        .def(
            "counts", &synchronizer::counts,
            "frames_ok, frames_missed, headers_failed, frames_unknown and frames_skipped, so far.");

    link.def("symbol_burst", &symbol_burst, "modulator"_a, "symbols"_a, "index"_a,
             "pilots"_a = "dense");
    py::class_<symbol_receiver>(link, "symbol_receiver")
        .def(py::init([](double sample_rate, std::optional<double> offset_hz, int threads,
                         double roll_off) {
                 const wanted_frames wanted{payload_kind::symbols, {}, pulse_shape(roll_off)};
                 return std::make_unique<symbol_receiver>(
                     input_settings{1, sample_rate, offset_hz, wanted}, threads);
             }),
             "samples_per_symbol"_a = 2, "offset_hz"_a = 0.0, "threads"_a = 1,
             "roll_off"_a = default_roll_off)
        .def("process",
             [](symbol_receiver& self, const samples& h, const samples& v) {
                 const py::ssize_t count = common_length(h, v, "h and v");
                 without_gil([&] { self.process({h.data(), v.data()}, count); });
                 return take_segments(self);
             })
        .def("finish",
             [](symbol_receiver& self) {
                 without_gil([&] { self.finish(); });
                 return take_segments(self);
             })
        .def("corrections",
             [](const symbol_receiver& self) { return from_corrections(self.corrected()); });
}

} // namespace gr::pmod3d::bindings
