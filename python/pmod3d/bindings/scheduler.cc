// What the blocks that are written in Python share with those in C++. None of it is public.
#include "block_class.h"

#include "blocks/outlet.h"
#include "blocks/unlock_repair.h"
#include "blocks/wide_buffers.h"

#include <gnuradio/block_detail.h>

namespace gr::pmod3d::bindings {
namespace {

/// A block gets a new block_detail at each start(), and keeps it through lock() and unlock().
class run_counter {
public:
    bool is_new_run(const gr::block& block) {
        return std::exchange(d_detail, block.detail()).lock() != block.detail();
    }

private:
    std::weak_ptr<block_detail> d_detail;
};

} // namespace

void bind_scheduler(py::module_& m) {
    // The Python object holds one reference, and this argument another.
    m.def("has_other_owners", [](const basic_block_sptr& block) { return block.use_count() > 2; });
    m.def("restore_buffers", &restore_buffers);
    m.def("offer", [](gr::block& block, const std::string& port, const pmt::pmt_t& message) {
        outlet(block, port).offer(message);
    });
    m.def("take_messages", [](gr::block& block, const pmt::pmt_t& port) {
        std::vector<pmt::pmt_t> waiting(block.nmsgs(port));
        for (pmt::pmt_t& message : waiting)
            message = block.delete_head_nowait(port);
        return waiting;
    });
    m.attr("wide_buffer_items") = wide_buffer_items;
    py::class_<run_counter>(m, "run_counter")
        .def(py::init())
        .def("is_new_run", &run_counter::is_new_run);
}

} // namespace gr::pmod3d::bindings
