// Binds the link's error-correcting codes, for simulations with perfect synchronisation. These
// bindings are private to the package.
#include "conversions.h"

#include "fec/ldpc_code.h"
#include "fec/nested_code.h"
#include "frame/demodulation.h"
#include "frame/payload_code.h"

namespace gr::pmod3d::bindings {

namespace {

/// Returns how many rows of `width` items a flat array holds. Throws if the last row is partial.
py::ssize_t rows_of(const py::array& items, size_t width) {
    if (items.size() % width != 0)
        throw std::invalid_argument("the array does not hold whole codewords or messages");
    return py::ssize_t(items.size() / width);
}

array<uint8_t> encode_batch(block_code& code, const py::object& messages) {
    const auto bits = to_labels(messages, 1, "bit");
    const size_t from = code.message_bits(), to = code.coded_bits();
    const py::ssize_t rows = rows_of(bits, from);
    array<uint8_t> coded(py::ssize_t(rows * to));
    without_gil([&, out = coded.mutable_data()] {
        for (py::ssize_t row = 0; row < rows; ++row)
            code.encode(bits.data() + row * from, out + row * to);
    });
    return coded;
}

/// Calls decode(llrs, decoder, message, index of the first coded bit) for each codeword, and
/// returns the messages.
template <class Decode>
array<uint8_t> decode_each(const block_code& code, const array<float>& llrs, Decode decode) {
    const size_t from = code.coded_bits(), to = code.message_bits();
    const py::ssize_t rows = rows_of(llrs, from);
    array<uint8_t> messages(py::ssize_t(rows * to));
    without_gil([&, out = messages.mutable_data()] {
        ldpc_decoder decoder;
        for (py::ssize_t row = 0; row < rows; ++row)
            decode(in_steps(llrs.data() + row * from, from).data(), decoder, out + row * to,
                   row * from);
    });
    return messages;
}

array<uint8_t> decode_batch(block_code& code, const array<float>& llrs) {
    std::vector<uint8_t> coded(code.coded_bits());
    return decode_each(code, llrs,
                       [&](const llr_steps* word, ldpc_decoder& decoder, uint8_t* message, size_t) {
                           code.decode(word, decoder, decoding_effort::full, message, coded.data());
                       });
}

py::tuple decode_soft_batch(nested_code& code, const array<float>& llrs,
                            std::optional<int> iterations) {
    array<float> extrinsic(llrs.size());
    const auto decode = [&, out = extrinsic.mutable_data()](const llr_steps* word,
                                                            ldpc_decoder& decoder, uint8_t* message,
                                                            size_t first) {
        code.decode_soft(word, decoder, iterations.value_or(ldpc_decoder::full_iterations), message,
                         out + first);
    };
    return py::make_tuple(decode_each(code, llrs, decode), extrinsic);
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

/// Returns the data symbols of a payload, without its pilots.
dual_samples data_of(const payload_code& code, const samples& h, const samples& v) {
    const frame_layout& layout = code.layout();
    const size_t count = common_length(h, v, "h and v");
    if (count != layout.payload_symbols())
        throw std::invalid_argument("the payload has the wrong length");
    dual_samples data;
    const size_t size =
        copy_data(layout, {h.data(), v.data()}, layout.training_symbols, count, data);
    data.resize(size);
    return data;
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
        .def("decode",
             [](payload_code& self, const samples& h, const samples& v, double snr_db,
                const py::object& channel, bool cascade) {
                 const dual_samples data = data_of(self, h, v);
                 const soft_detector detector =
                     demodulation(self.format(), cascade).detector(to_matrix(channel), snr_db);
                 std::vector<uint8_t> packet;
                 without_gil([&] {
                     const size_t size = data.size();
                     std::vector<float> planes(size * self.format().bits_per_symbol());
                     detector.detect_planes(data.h.data(), data.v.data(), size, planes.data(),
                                            size);
                     self.decode(planes.data(), packet);
                 });
                 return to_bytes(packet);
             })
        .def("data_symbols", [](const payload_code& self, const samples& h,
                                const samples& v) { return to_arrays(data_of(self, h, v)); })
        .def("decode_llrs", [](payload_code& self, const array<float>& planes) {
            if (size_t(planes.size()) !=
                self.layout().data_symbols * self.format().bits_per_symbol())
                throw std::invalid_argument("the LLRs do not fit the payload");
            std::vector<uint8_t> packet;
            without_gil([&] { self.decode(planes.data(), packet); });
            return to_bytes(packet);
        });
}

/// The constructors do not check their arguments. Only one thread at a time may use an object.
void bind_codeword(py::module_& link) {
    py::class_<block_code>(link, "block_code")
        .def("coded_bits", &block_code::coded_bits)
        .def("encode", &encode_batch)
        .def("decode", &decode_batch);
    py::class_<nested_code, block_code>(link, "nested_code")
        .def(py::init<code_rate, size_t>())
        .def_static("max_message_bits", &nested_code::max_message_bits)
        .def("decode_soft", &decode_soft_batch);
}

} // namespace

void bind_codes(py::module_& link) {
    bind_rates(link);
    bind_payload(link);
    bind_codeword(link);
}

} // namespace gr::pmod3d::bindings
