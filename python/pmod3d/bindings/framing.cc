// Binds the framer and the synchronizer. Their counterparts for arrays go under _native.link, which
// is private to the package.
#include "block_class.h"

#include "dsp/sums.h"
#include "modem/frame_modulator.h"
#include "modem/framing_rules.h"
#include "receive/link_receiver.h"
#include "receive/symbol_receiver.h"

#include <gnuradio/pmod3d/framer.h>
#include <gnuradio/pmod3d/synchronizer.h>

namespace gr::pmod3d::bindings {
namespace {

/// Returns the samples of all frames back to back, as a framer sends them. `index` is the first
/// symbol's number in the stream.
py::tuple frame_symbols(frame_modulator& modulator, const samples& h, const samples& v,
                        int frame_symbols, const std::string& pilots, uint64_t index) {
    const size_t count = common_length(h, v, "h and v");
    const size_t size = checked_frame_symbols(frame_symbols);
    const frame_format format = format_for_symbols(pilots);
    dual_samples out;
    size_t not_finite = 0, clipped = 0;
    double energy = 0;
    without_gil([&] {
        for (size_t first = 0; first < count; first += size) {
            const size_t end = std::min(first + size, count);
            dual_samples part{{h.data() + first, h.data() + end},
                              {v.data() + first, v.data() + end}};
            energy += power_sum(part.h.data(), part.size()) + power_sum(part.v.data(), part.size());
            const limited_symbols limited =
                modulator.begin_symbols(format, {index + first, part.size()}, part);
            not_finite += limited.not_finite;
            clipped += limited.clipped;
            const size_t start = out.size();
            out.resize(start + modulator.samples_left());
            modulator.pull(out.size() - start, &out.h[start], &out.v[start]);
        }
    });
    if (not_finite > 0)
        warn(std::to_string(not_finite) + " symbols are NaN or infinite, and are sent as zeros");
    if (clipped > 0)
        warn(std::to_string(clipped) + " symbols pass the radio's full scale, and are clipped. " +
             "Their mean energy should be about 1");
    if (energy > 0 && energy < weak_symbol_energy * double(count))
        warn(weak_symbols_warning(energy / double(count)));
    return to_arrays(out);
}

py::list take_segments(symbol_receiver& receiver) {
    py::list list;
    while (std::optional<received_segment> frame = receiver.next_segment()) {
        const segment_metrics& metrics = frame->metrics;
        const bool is_missed = frame->is_missed();
        // A missed frame becomes zeros, as it does in the block.
        frame->symbols.resize(frame->segment.count);
        list.append(py::dict("index"_a = frame->segment.index, "missed"_a = is_missed,
                             "snr_db"_a = metrics.snr_db, "channel"_a = metrics.channel,
                             "noise_covariance"_a = from_matrix(metrics.noise_covariance),
                             "symbols"_a = to_arrays(frame->symbols)));
    }
    return list;
}

} // namespace

void bind_framing(py::module_& m, py::module_& link) {
    block_class<framer>(m, "framer")
        .def(py::init(&framer::make), "frame_symbols"_a = 4096, "symbol_rate"_a = 500e3,
             "sample_rate"_a = 1e6, "pilots"_a = "dense", "continuous"_a = false,
             "roll_off"_a = default_roll_off)
        .def("counts", &framer::counts);
    block_class<synchronizer>(m, "synchronizer")
        .def(py::init(&synchronizer::make), "symbol_rate"_a = 500e3, "sample_rate"_a = 1e6,
             "offset_hz"_a = 0.0, "threads"_a = 0, "live"_a = py::none(),
             "roll_off"_a = default_roll_off)
        .def("corrections",
             [](const synchronizer& self) { return from_corrections(self.corrections()); })
        .def("problems", &synchronizer::problems)
        .def("counts", &synchronizer::counts);

    link.def("frame_symbols", &frame_symbols, "modulator"_a, "h"_a, "v"_a, "frame_symbols"_a,
             "pilots"_a = "dense", "index"_a = 0);
    py::class_<symbol_receiver>(link, "symbol_receiver")
        .def(py::init([](double symbol_rate, double sample_rate, std::optional<double> offset_hz,
                         int threads, double roll_off) {
                 const wanted_frames wanted{payload_kind::symbols, {}, pulse_shape(roll_off)};
                 return std::make_unique<symbol_receiver>(
                     input_settings{symbol_rate, sample_rate, offset_hz, wanted}, threads);
             }),
             "symbol_rate"_a, "sample_rate"_a, "offset_hz"_a, "threads"_a,
             "roll_off"_a = default_roll_off)
        .def("counts", [](const symbol_receiver& self) { return named_counts(self.counts()); })
        .def("problems", [](const symbol_receiver& self) { return sentences(self.problems()); })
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
