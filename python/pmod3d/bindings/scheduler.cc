// Gives the blocks that are written in Python the same scheduler helpers as the C++ blocks. These
// bindings are private to the package.
#include "block_class.h"

#include "blocks/live_clock.h"
#include "blocks/sample_feed.h"
#include "blocks/scheduler/ports.h"
#include "blocks/scheduler/unlock_repair.h"
#include "blocks/scheduler/wide_buffers.h"

namespace gr::pmod3d::bindings {
namespace {

size_t offer_items(sample_feed& feed, const std::vector<py::array>& arrays) {
    const io_signature& ports = *feed.output_signature();
    const py::dtype type =
        ports.sizeof_stream_item(0) == 1 ? py::dtype::of<uint8_t>() : py::dtype::of<gr_complex>();
    const auto fits = [&](const py::array& each) {
        return each.ndim() == 1 && each.size() == arrays[0].size() && each.dtype().equal(type) &&
               each.itemsize() == py::ssize_t(ports.sizeof_stream_item(0));
    };
    if (int(arrays.size()) != ports.max_streams() ||
        !std::all_of(arrays.begin(), arrays.end(), fits))
        throw std::invalid_argument("each port needs an array of its type, all of one length");
    std::vector<sample_feed::run> runs(arrays.size());
    for (size_t port = 0; port < runs.size(); ++port)
        runs[port] = {static_cast<const char*>(arrays[port].data()), arrays[port].strides(0)};
    size_t count = arrays[0].size();
    without_gil([&] { count = feed.offer(runs, count); });
    return count;
}

} // namespace

void bind_scheduler(py::module_& m) {
    // The Python object holds one reference, and this argument another.
    m.def("has_other_owners", [](const basic_block_sptr& block) { return block.use_count() > 2; });
    m.def("has_room", &has_room);
    m.def("restore_buffers", &restore_buffers);
    m.def(
        "widen_buffers",
        [](const py::args& blocks, long items) {
            for (const py::handle& block : blocks)
                widen_outputs(block.attr("to_basic_block")().cast<gr::basic_block&>(), items);
        },
        "items"_a = wide_buffer_items);
    m.attr("wide_buffer_items") = wide_buffer_items;
    m.def("live_seconds", [] { return live_clock::now().time_since_epoch().count(); });
    block_class<sample_feed, gr::sync_block>(m, "sample_feed")
        .def(py::init(&gnuradio::make_block_sptr<sample_feed, int, int>))
        .def("offer", &offer_items)
        .def("close", &sample_feed::close);
    py::class_<run_counter>(m, "run_counter")
        .def(py::init())
        .def("is_new_run", &run_counter::is_new_run);
}

} // namespace gr::pmod3d::bindings
