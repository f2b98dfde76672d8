// The link's codes with perfect synchronisation, for the package's own use.
#include "conversions.h"

#include "fec/ldpc_code.h"
#include "fec/nested_code.h"
#include "frame/demodulation.h"
#include "frame/payload_code.h"

namespace gr::pmod3d::bindings {

namespace {

struct codec {
    std::unique_ptr<block_code> code;
    ldpc_decoder decoder;
};

codec make_codec(const std::string& name, size_t bits, unsigned version) {
    const code_rate rate = code_rate::named(name);
    constexpr size_t shortest_frame_message = 8 * (1 + payload_crc_bytes);
    if (rate.is_coded() && version == 1 && rate.is_in_version1() && bits >= 1 &&
        bits <= ldpc_code::max_message_bits(rate))
        return {std::make_unique<ldpc_code>(rate, bits), {}};
    if (rate.is_coded() && version == 2 && bits >= shortest_frame_message &&
        bits <= nested_code::max_message_bits())
        return {std::make_unique<nested_code>(rate, bits), {}};
    throw std::invalid_argument("no codeword has this rate and length");
}

void bind_rates(py::module_& link) {
    py::class_<code_rate>(link, "code_rate")
        .def(py::init(&code_rate::named))
        .def_readonly_static("whole", &code_rate::whole)
        .def_readonly("parts", &code_rate::parts)
        .def_property_readonly("name", &code_rate::name)
        .def_property_readonly("check_rows", &ldpc_code::check_rows)
        .def_property_readonly("value", &code_rate::value);
    py::dict rates;
    for (const code_rate& rate : version1_rates)
        rates[rate.name().c_str()] = rate;
    link.attr("version1_rates") = rates;
}

void bind_payload(py::module_& link) {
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
                     throw std::invalid_argument("the packet has the wrong length");
                 dual_samples frame;
                 self.encode(bytes_of(packet));
                 self.write_symbols(frame);
                 return to_arrays(frame, self.layout().training_symbols);
             })
        .def("decode", [](payload_code& self, const samples& h, const samples& v, double snr_db,
                          const py::object& channel, bool cascade) {
            const size_t count = common_length(h, v, "h and v");
            if (count != self.layout().payload_symbols())
                throw std::invalid_argument("the payload has the wrong length");
            const soft_detector detector =
                demodulation(self.format(), cascade).detector(to_matrix(channel), snr_db);
            std::vector<uint8_t> packet;
            without_gil([&] {
                const frame_layout& layout = self.layout();
                dual_samples data;
                const size_t size =
                    copy_data(layout, {h.data(), v.data()}, layout.training_symbols, count, data);
                std::vector<float> planes(size * self.format().bits_per_symbol());
                detector.detect_planes(data.h.data(), data.v.data(), size, planes.data(), size);
                self.decode(planes.data(), packet);
            });
            return to_bytes(packet);
        });
}

void bind_codeword(py::module_& link) {
    py::class_<codec>(link, "ldpc")
        .def(py::init(&make_codec), "rate"_a, "bits"_a, "version"_a = 1)
        .def("encode",
             [](codec& self, const py::object& message) {
                 const auto bits = to_labels(message, 1, "bit");
                 if (size_t(bits.size()) != self.code->message_bits())
                     throw std::invalid_argument("the message has the wrong length");
                 array<uint8_t> coded(py::ssize_t(self.code->coded_bits()));
                 self.code->encode(bits.data(), coded.mutable_data());
                 return coded;
             })
        .def("decode", [](codec& self, const array<float>& llrs) {
            if (size_t(llrs.size()) != self.code->coded_bits())
                throw std::invalid_argument("the codeword has the wrong length");
            array<uint8_t> message(py::ssize_t(self.code->message_bits()));
            std::vector<uint8_t> coded(llrs.size());
            without_gil([&, out = message.mutable_data()] {
                const std::vector<llr_steps> steps = in_steps(llrs.data(), coded.size());
                self.code->decode(steps.data(), self.decoder, decoding_effort::full, out,
                                  coded.data());
            });
            return message;
        });
}

} // namespace

void bind_codes(py::module_& link) {
    bind_rates(link);
    bind_payload(link);
    bind_codeword(link);
}

} // namespace gr::pmod3d::bindings
