// Binds the transmitter and the receiver. Their counterparts for arrays go under _native.link,
// which is private to the package.
#include "block_class.h"

#include "blocks/transmitter.h"
#include "dsp/pulse.h"
#include "modem/frame_modulator.h"
#include "modem/thresholds.h"
#include "receive/link_receiver.h"
#include "receive/usable_cores.h"

#include <gnuradio/pmod3d/receiver.h>

namespace gr::pmod3d::bindings {
namespace {

py::list take_frames(link_receiver& receiver) {
    py::list list;
    for (const received_frame& frame : receiver.take_frames())
        list.append(from_frame(frame));
    return list;
}

/// The argument `mode` is either a name such as "4x8", or a constellation or its points.
bool is_name(const py::object& mode) { return py::isinstance<py::str>(mode); }

/// Takes a code rate as a string or as any number, such as 0.75 or Fraction(3, 4). None means no
/// code.
std::string rate_name(const py::object& rate) {
    return rate.is_none() ? "none" : std::string(py::str(rate));
}

frame_format make_format(const py::object& mode, const std::string& packing,
                         const py::object& code_rate, const std::string& pilots,
                         const std::string& scheme) {
    const std::string name = is_name(mode) ? mode.cast<std::string>() : "4x4";
    frame_format format = frame_format::named(name, packing, rate_name(code_rate), pilots, scheme);
    if (!is_name(mode))
        format.set_constellation(to_constellation(mode));
    return format;
}

modcod make_modcod(const py::object& mode, const std::string& packing, const py::object& code_rate,
                   const std::string& pilots, std::optional<double> for_snr,
                   const std::string& scheme) {
    return modcod({is_name(mode) ? mode.cast<std::string>() : "auto", packing, rate_name(code_rate),
                   pilots, scheme, is_name(mode) ? nullptr : to_constellation(mode), for_snr});
}

void set_mode(transmitter& block, const py::object& mode) {
    if (is_name(mode))
        block.set_mode(mode.cast<std::string>());
    else
        block.set_constellation(to_constellation(mode));
}

transmitter::sptr transmitter_of(const py::object& mode, const std::string& packing,
                                 const py::object& code_rate, double symbol_rate,
                                 double sample_rate, bool continuous, const std::string& pilots,
                                 std::optional<double> for_snr, const std::string& scheme,
                                 double roll_off) {
    return make_transmitter(make_modcod(mode, packing, code_rate, pilots, for_snr, scheme),
                            symbol_rate, sample_rate, continuous, roll_off);
}

receiver::sptr make_receiver(double symbol_rate, double sample_rate, const std::string& demodulator,
                             double target_loss, const py::object& constellations,
                             std::optional<double> offset_hz, int threads, std::optional<bool> live,
                             double roll_off) {
    return receiver::make(symbol_rate, sample_rate, demodulator, target_loss,
                          to_constellations(constellations), offset_hz, threads, live, roll_off);
}

std::unique_ptr<link_receiver> make_link_receiver(double symbol_rate, double sample_rate,
                                                  const std::string& demodulator,
                                                  const py::object& constellations,
                                                  std::optional<double> offset_hz, int threads,
                                                  double roll_off, bool holds_back) {
    const input_settings settings{
        symbol_rate,
        sample_rate,
        offset_hz,
        {payload_kind::packet, to_constellations(constellations), pulse_shape(roll_off)}};
    return std::make_unique<link_receiver>(settings, demodulator, threads, holds_back);
}

void bind_ends(py::module_& link) {
    py::class_<frame_format>(link, "format")
        .def(py::init(&make_format), "mode"_a = "4x8", "packing"_a = "paper", "code_rate"_a = "3/4",
             "pilots"_a = "auto", "scheme"_a = "3d-pmod")
        .def("scheme", &frame_format::scheme_name)
        .def("constellation", &frame_format::shared_symbols)
        .def("mode", &frame_format::mode)
        .def("packing", &frame_format::packing_name)
        .def("code_rate", [](const frame_format& self) { return self.rate.name(); })
        .def("burst_symbols",
             [](frame_format self, size_t length, double roll_off) {
                 self.set_length(length);
                 return frame_modulator::burst_symbols(self.layout(),
                                                       pulse_shape(roll_off).reach());
             })
        .def("version", &frame_format::version);
    link.def(
        "fastest_modcod",
        [](double snr_db, size_t length) {
            frame_format().set_length(length);
            require_usable_snr(snr_db, length);
            return fastest_modcod(snr_db, length);
        },
        "snr_db"_a, "length"_a);

    py::class_<modcod>(link, "modcod")
        .def(py::init(&make_modcod), "mode"_a = "auto", "packing"_a = "auto",
             "code_rate"_a = "auto", "pilots"_a = "auto", "for_snr"_a = py::none(),
             "scheme"_a = "3d-pmod")
        .def("format_for", &modcod::format_for, "length"_a);
    link.def("least_threshold_db", &least_threshold_db, "format"_a, "length"_a);

    py::class_<frame_modulator>(link, "modulator")
        .def(py::init<double, double, double>(), "symbol_rate"_a = 1, "sample_rate"_a = 2,
             "roll_off"_a = default_roll_off)
        .def("modulate",
             [](frame_modulator& self, frame_format format, const std::string& packet) {
                 format.set_length(packet.size());
                 dual_samples burst;
                 without_gil([&] { burst = self.modulate(format, bytes_of(packet)); });
                 return to_arrays(burst);
             })
        .def("pull", [](frame_modulator& self, size_t most) {
            dual_samples chunk;
            chunk.resize(std::min(most, self.samples_left()));
            without_gil([&] { self.pull(chunk.size(), chunk.h.data(), chunk.v.data()); });
            return to_arrays(chunk);
        });

    py::class_<link_receiver>(link, "receiver")
        .def(py::init(&make_link_receiver), "symbol_rate"_a = 1, "sample_rate"_a = 2,
             "demodulator"_a = "joint", "constellations"_a = py::none(), "offset_hz"_a = 0.0,
             "threads"_a = 1, "roll_off"_a = default_roll_off, "holds_back"_a = false)
        .def("process",
             [](link_receiver& self, const samples& h, const samples& v) {
                 const py::ssize_t count = common_length(h, v, "h and v");
                 without_gil([&] { self.process({h.data(), v.data()}, count); });
                 return take_frames(self);
             })
        .def("finish",
             [](link_receiver& self) {
                 without_gil([&] { self.finish(); });
                 return take_frames(self);
             })
        .def("keep_symbols", [](link_receiver& self) { self.keep_symbols(SIZE_MAX); })
        .def("set_target_loss", &link_receiver::set_target_loss)
        .def("problems", [](const link_receiver& self) { return sentences(self.problems()); })
        .def("corrections",
             [](const link_receiver& self) { return from_corrections(self.corrected()); })
        .def("counts", [](const link_receiver& self) { return named_counts(self.counts()); });

    link.def("samples_per_symbol", &samples_per_symbol);
    link.def("received_samples_per_symbol", &received_samples_per_symbol);
    py::class_<pulse_shape>(link, "pulse_shape")
        .def(py::init<double>(), "roll_off"_a = default_roll_off)
        .def("reach", &pulse_shape::reach)
        .def("at", py::vectorize(&pulse_shape::at));
    link.def("usable_cores", &usable_cores, "root"_a = "");
    link.attr("default_roll_off") = default_roll_off;
    link.attr("transmit_gain") = transmit_gain;
    link.attr("schemes") = scheme_names;
    link.attr("packings") = packing_names;
    link.attr("max_packet_bytes") = max_packet_bytes;
}

} // namespace

void bind_link(py::module_& m) {
    block_class<transmitter>(m, "transmitter")
        .def(py::init(&transmitter_of), "mode"_a = "auto", "packing"_a = "auto",
             "code_rate"_a = "auto", "symbol_rate"_a = 500e3, "sample_rate"_a = 1e6,
             "continuous"_a = false, "pilots"_a = "auto", "for_snr"_a = py::none(),
             "scheme"_a = "3d-pmod", "roll_off"_a = default_roll_off)
        .def("set_mode", &set_mode, "mode"_a)
        .def("set_constellation", &transmitter::set_constellation, "c"_a)
        .def("set_scheme", &transmitter::set_scheme, "scheme"_a)
        .def("set_packing", &transmitter::set_packing, "packing"_a)
        .def(
            "set_code_rate",
            [](transmitter& self, const py::object& rate) { self.set_code_rate(rate_name(rate)); },
            "code_rate"_a)
        .def("set_pilots", &transmitter::set_pilots, "pilots"_a)
        .def("backlog", &transmitter::backlog)
        .def("set_for_snr", &transmitter::set_for_snr, "snr_db"_a);
    block_class<receiver>(m, "receiver")
        .def(py::init(&make_receiver), "symbol_rate"_a = 500e3, "sample_rate"_a = 1e6,
             "demodulator"_a = "joint", "target_loss"_a = usual_target_loss,
             "constellations"_a = py::none(), "offset_hz"_a = 0.0, "threads"_a = 0,
             "live"_a = py::none(), "roll_off"_a = default_roll_off)
        .def("corrections",
             [](const receiver& self) { return from_corrections(self.corrections()); })
        .def("problems", &receiver::problems)
        .def("lacking_constellations", &receiver::lacking_constellations)
        .def("symbol_frames", &receiver::symbol_frames)
        .def("set_constellation", &receiver::set_constellation, "c"_a)
        .def("_set_constellations",
             [](receiver& self, const py::object& all) {
                 self.set_constellations(to_constellations(all));
             })
        .def("set_target_loss", &receiver::set_target_loss, "share"_a)
        .def("counts", &receiver::counts);

    py::module_ link = m.def_submodule("link");
    bind_ends(link);
    bind_framing(m, link);
    bind_messages(link);
    bind_patterns(link);
    bind_codes(link);
    bind_channel_model(link);
}

} // namespace gr::pmod3d::bindings
