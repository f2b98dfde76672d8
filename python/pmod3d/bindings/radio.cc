// The parts of the USRP sink that work on every burst. None of it is public.
#include "block_class.h"

#include "blocks/transmit_events.h"

#include <pybind11/functional.h>

namespace gr::pmod3d::bindings {
namespace {

std::shared_ptr<burst_timer> make_timer(double sample_rate, const std::function<double()>& now,
                                        const std::function<void(bool)>& note_streaming) {
    const auto now_or_throw = [now] {
        try {
            return now();
        } catch (const py::error_already_set& error) {
            const py::gil_scoped_acquire gil;
            throw std::runtime_error("the USRP stopped answering: " +
                                     std::string(py::str(error.value())));
        }
    };
    return gnuradio::make_block_sptr<burst_timer>(
        timed_radio{sample_rate, now_or_throw, note_streaming});
}

} // namespace

void bind_radio(py::module_& m) {
    block_class<burst_timer, gr::sync_block>(m, "burst_timer")
        .def(py::init(&make_timer), "sample_rate"_a, "now"_a, "note_streaming"_a)
        .def("error", &burst_timer::error);
    block_class<transmit_events>(m, "transmit_events")
        .def(py::init([](const std::shared_ptr<burst_timer>& timer) {
            return gnuradio::make_block_sptr<transmit_events>(timer);
        }))
        .def("count_of", &transmit_events::count_of);
}

} // namespace gr::pmod3d::bindings
