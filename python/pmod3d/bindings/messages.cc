// Binds fast readers of the receiver's messages, since pmt.to_python would take longer than
// decoding the frame. These bindings are private to the package.
#include "block_class.h"

#include "blocks/display_probe.h"
#include "blocks/frame_tally.h"
#include "blocks/messages.h"
#include "blocks/scheduler/outlet.h"

namespace gr::pmod3d::bindings {
namespace {

py::bytes packet_of(const pmt::pmt_t& pdu) {
    size_t length = 0;
    const uint8_t* bytes = pmt::u8vector_elements(pmt::cdr(pdu), length);
    return {reinterpret_cast<const char*>(bytes), length};
}

py::dict means_of(const frame_totals& totals) {
    py::dict means;
    for (size_t k = 0; k < totals.sums.size(); ++k) {
        const py::object mean = py::float_(totals.sums[k] / double(totals.count));
        means[frame_totals::averaged[k]] = totals.count > 0 ? mean : py::none();
    }
    for (const auto& [name, value] : totals.ports.named())
        means[name] = totals.count > 0 ? py::object(py::float_(value)) : py::none();
    return means;
}

py::list add_with_waiting(frame_tally& tally, const pmt::pmt_t& first, gr::block& reader,
                          const pmt::pmt_t& port) {
    py::list frames;
    const auto add = [&](const pmt::pmt_t& pdu) {
        const auto [crc_ok, is_pattern, position] = tally.add(pdu);
        frames.append(py::make_tuple(crc_ok, is_pattern, position, packet_of(pdu)));
    };
    add(first);
    for (size_t waiting = reader.nmsgs(port); waiting > 0; --waiting)
        add(reader.delete_head_nowait(port));
    return frames;
}

} // namespace

void bind_messages(py::module_& link) {
    link.def("read_metrics", &read_metrics, "The metadata of one of the receiver's messages.");
    link.def("packet_of", &packet_of, "The bytes of a PDU.");
    link.def("pdu_of", [](const std::string& packet) {
        return pmt::cons(pmt::make_dict(), pmt::init_u8vector(packet.size(), bytes_of(packet)));
    });
    link.def("has_slow_subscriber", [](gr::block& block, const std::string& port) {
        return outlet(block, port).has_slow_subscriber();
    });
    block_class<display_probe, gr::sync_block>(link, "display_probe")
        .def(py::init(&gnuradio::make_block_sptr<display_probe, size_t>))
        .def("_state", [](display_probe& self) {
            const display_state state = self.state();
            return py::make_tuple(to_arrays(state.symbols), state.symbol_count, state.frames,
                                  state.frames_ok, state.frames_failed, state.metrics);
        });
    py::class_<port_balance>(link, "port_balance")
        .def(py::init())
        .def("add", &port_balance::add_reported)
        .def("named", &port_balance::named);
    py::class_<frame_totals>(link, "frame_totals")
        .def_readonly("count", &frame_totals::count)
        .def_property_readonly("latest",
                               [](const frame_totals& self) { return read_metrics(self.latest); })
        .def_property_readonly("typical",
                               [](const frame_totals& self) { return read_metrics(self.typical); })
        .def("means", &means_of);
    py::class_<frame_tally>(link, "frame_tally")
        .def(py::init())
        .def_property_readonly("good", &frame_tally::good)
        .def_property_readonly("failed", &frame_tally::failed)
        .def("add_with_waiting", &add_with_waiting,
             "Adds a PDU and those that wait at a block's port. Gives crc_ok, pattern, position "
             "and the bytes of each.");
}

} // namespace gr::pmod3d::bindings
