// The link's two blocks, and under _native.link its parts on arrays, for the package's own use.
#include "block_class.h"

#include "blocks/impairments_block.h"
#include "link/frame_modulator.h"
#include "link/link_receiver.h"
#include "link/pulse.h"
#include "link/rate_ladder.h"

#include <gnuradio/pmod3d/receiver.h>
#include <gnuradio/pmod3d/transmitter.h>

namespace gr::pmod3d::bindings {
namespace {

using samples = array<cfloat>;

const uint8_t* bytes_of(const std::string& text) {
    return reinterpret_cast<const uint8_t*>(text.data());
}

py::bytes to_bytes(const std::vector<uint8_t>& packet) {
    return {reinterpret_cast<const char*>(packet.data()), packet.size()};
}

py::tuple to_arrays(const dual_samples& run, size_t first = 0) {
    const auto count = py::ssize_t(run.size() - first);
    return py::make_tuple(samples(count, run.h.data() + first),
                          samples(count, run.v.data() + first));
}

template <class Work>
py::list collect_frames(Work work) {
    std::vector<received_frame> frames;
    without_gil([&] { work(frames); });
    py::list list;
    for (const received_frame& frame : frames) {
        const frame_format best =
            best_format(frame.format, frame.figures.snr_db, frame.figures.spread_db);
        py::dict item("packet"_a = to_bytes(frame.packet), "crc_ok"_a = frame.crc_ok,
                      "mode"_a = frame.format.mode(), "packing"_a = frame.format.packing(),
                      "code_rate"_a = frame.format.code_rate(), "position"_a = frame.first_sample(),
                      "channel"_a = frame.figures.channel, "best_mode"_a = best.mode(),
                      "best_code_rate"_a = best.code_rate());
        for (const auto& [name, value] : frame.named_figures())
            item[name] = value;
        if (!frame.symbols.empty())
            item["symbols"] = samples(py::ssize_t(frame.symbols.size()), frame.symbols.data());
        list.append(item);
    }
    return list;
}

void bind_ends(py::module_& link) {
    py::class_<frame_format>(link, "format")
        .def(py::init(&frame_format::named), "mode"_a = "4x8", "packing"_a = "paper",
             "code_rate"_a = "3/4");
    py::class_<frame_modulator>(link, "modulator")
        .def(py::init<double, double>(), "symbol_rate"_a = 1, "sample_rate"_a = 2)
        .def("modulate", [](frame_modulator& self, frame_format format, const std::string& packet) {
            format.set_length(packet.size());
            const dual_samples* burst = nullptr;
            without_gil([&] { burst = &self.modulate(format, bytes_of(packet)); });
            return to_arrays(*burst);
        });
    py::class_<link_receiver>(link, "receiver")
        .def(py::init<double, double, std::string>(), "symbol_rate"_a = 1, "sample_rate"_a = 2,
             "demodulator"_a = "joint")
        .def("process",
             [](link_receiver& self, const samples& h, const samples& v) {
                 const py::ssize_t count = common_length(h, v, "h and v");
                 return collect_frames(
                     [&](auto& frames) { self.process(h.data(), v.data(), count, frames); });
             })
        .def("finish",
             [](link_receiver& self) {
                 return collect_frames([&](auto& frames) { self.finish(frames); });
             })
        .def("keep_symbols", &link_receiver::keep_symbols)
        .def("counts", [](const link_receiver& self) { return self.counts().by_name(); })
        .def("warning", &link_receiver::warning);
    link.def("samples_per_symbol", &samples_per_symbol);
    link.attr("max_packet_bytes") = max_packet_bytes;
    link.attr("symbol_amplitude") = transmit_gain;
}

/// The codes with perfect synchronisation.
void bind_codes(py::module_& link) {
    py::class_<payload_code>(link, "payload_code")
        .def(py::init([](frame_format format, size_t length) {
            format.set_length(length);
            auto code = std::make_unique<payload_code>();
            code->select(format);
            return code;
        }))
        .def("encode",
             [](payload_code& self, const std::string& packet) {
                 if (packet.size() != self.format().length)
                     throw py::value_error("the packet has the wrong length");
                 dual_samples frame;
                 self.encode(bytes_of(packet));
                 self.write_symbols(frame);
                 return to_arrays(frame, training_symbols);
             })
        .def("decode", [](payload_code& self, const samples& h, const samples& v, double snr_db,
                          const py::object& channel, bool cascade) {
            const size_t count = common_length(h, v, "h and v");
            if (count != self.payload_symbols())
                throw py::value_error("the payload has the wrong length");
            const soft_detector detector =
                cascade ? soft_detector::cascade(self.symbols(), to_matrix(channel), snr_db)
                        : soft_detector(self.symbols(), to_matrix(channel), snr_db, false);
            std::vector<uint8_t> packet;
            without_gil([&] {
                std::vector<float> planes(count * self.format().bits_per_symbol());
                detector.detect_planes(h.data(), v.data(), count, planes.data(), count);
                self.decode(planes.data(), packet);
            });
            return to_bytes(packet);
        });

    struct codec {
        ldpc_code code;
        ldpc_decoder decoder;
    };
    py::class_<codec>(link, "ldpc")
        .def(py::init([](const std::string& rate, size_t bits) {
            const int rows = frame_format::named("2x1", "paper", rate).check_rows();
            if (rows == 0 || bits < 1 || bits > ldpc_code::max_message_bits(rows))
                throw py::value_error("no codeword has this rate and length");
            return codec{{rows, bits}, {}};
        }))
        .def("encode",
             [](codec& self, const py::object& message) {
                 const auto bits = to_labels(message, 1, "bit");
                 if (size_t(bits.size()) != self.code.message_bits())
                     throw py::value_error("the message has the wrong length");
                 array<uint8_t> coded(py::ssize_t(self.code.coded_bits()));
                 self.code.encode(bits.data(), coded.mutable_data());
                 return coded;
             })
        .def("decode", [](codec& self, const array<float>& llrs) {
            if (size_t(llrs.size()) != self.code.coded_bits())
                throw py::value_error("the codeword has the wrong length");
            array<uint8_t> coded(llrs.size());
            without_gil([&, out = coded.mutable_data()] {
                self.code.decode(llrs.data(), self.decoder, out);
            });
            return coded;
        });
}

void bind_impairments(py::module_& link) {
    py::class_<impairment_settings>(link, "impairment_settings")
        .def(py::init<double, double, double, double, double, double, cdouble, double, uint64_t>(),
             "frequency"_a = 0, "drift"_a = 0, "linewidth"_a = 0, "clock_error"_a = 0,
             "delay"_a = 0, "skew"_a = 0, "echo"_a = 0, "echo_delay"_a = 0, "seed"_a = 0);
    link.def("impair", [](const impairment_settings& settings, const samples& h, const samples& v) {
        const py::ssize_t count = common_length(h, v, "h and v");
        dual_samples out;
        without_gil([&] {
            impairments radios(settings);
            radios.push(h.data(), v.data(), count);
            radios.flush();
            out.resize(radios.available());
            radios.pull(out.size(), out.h.data(), out.v.data());
        });
        return to_arrays(out);
    });
    block_class<impairments_block>(link, "impairments_block")
        .def(py::init([](const impairment_settings& settings) {
            return gnuradio::make_block_sptr<impairments_block>(settings);
        }));
}

} // namespace

void bind_link(py::module_& m) {
    block_class<transmitter>(m, "transmitter", "Packets to shaped frames on H and V.")
        .def(py::init(&transmitter::make), "mode"_a = "4x8", "packing"_a = "paper",
             "code_rate"_a = "3/4", "symbol_rate"_a = 500e3, "sample_rate"_a = 1e6,
             "continuous"_a = false)
        .def("set_mode", &transmitter::set_mode, "mode"_a)
        .def("set_packing", &transmitter::set_packing, "packing"_a)
        .def("set_code_rate", &transmitter::set_code_rate, "code_rate"_a);
    block_class<receiver>(m, "receiver", "H and V to packets with the link's figures.")
        .def(py::init(&receiver::make), "symbol_rate"_a = 500e3, "sample_rate"_a = 1e6,
             "demodulator"_a = "joint")
        .def("counts", &receiver::counts,
             "frames_ok, frames_failed, headers_failed and frames_unknown, so far.");

    py::module_ link = m.def_submodule("link");
    bind_ends(link);
    bind_codes(link);
    bind_impairments(link);
}

} // namespace gr::pmod3d::bindings
