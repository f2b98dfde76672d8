// The link's codes with perfect synchronisation, for the package's own use.
#include "conversions.h"

#include "frame/payload_code.h"

namespace gr::pmod3d::bindings {

void bind_codes(py::module_& link) {
    py::class_<code_rate>(link, "code_rate")
        .def_readonly("name", &code_rate::name)
        .def_readonly("check_rows", &code_rate::check_rows)
        .def_property_readonly("value", &code_rate::value);
    py::dict rates;
    for (const code_rate& rate : code_rates)
        rates[rate.name] = rate;
    link.attr("code_rates") = rates;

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
                 return to_arrays(frame, self.layout().training_symbols);
             })
        .def("decode", [](payload_code& self, const samples& h, const samples& v, double snr_db,
                          const py::object& channel, bool cascade) {
            const size_t count = common_length(h, v, "h and v");
            if (count != self.layout().payload_symbols())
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
            const code_rate& chosen = code_rates[code_rate_index(rate)];
            if (!chosen.is_coded() || bits < 1 || bits > ldpc_code::max_message_bits(chosen))
                throw py::value_error("no codeword has this rate and length");
            return codec{{chosen, bits}, {}};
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

} // namespace gr::pmod3d::bindings
