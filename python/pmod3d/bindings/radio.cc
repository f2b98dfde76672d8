// Binds the helpers of the USRP blocks that handle every burst or sample, and are therefore written
// in C++. These bindings are private to the package.
#include "block_class.h"

#include "blocks/overflow_counter.h"
#include "blocks/sample_probe.h"
#include "blocks/transmit_events.h"

#include <pybind11/functional.h>

namespace gr::pmod3d::bindings {
namespace {

std::shared_ptr<burst_timer> make_timer(double sample_rate, const std::function<double()>& now,
                                        const std::function<void(bool)>& note_streaming,
                                        double lead_in_seconds, double lead_seconds) {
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
        timed_radio{sample_rate, now_or_throw, note_streaming}, lead_in_seconds, lead_seconds);
}

} // namespace

void bind_radio(py::module_& m) {
    m.attr("usual_lead_seconds") = usual_lead_seconds;
    block_class<burst_timer>(m, "burst_timer")
        .def(py::init(&make_timer), "sample_rate"_a, "now"_a, "note_streaming"_a,
             "lead_in_seconds"_a, "lead_seconds"_a = usual_lead_seconds)
        .def("signal_samples_in", &burst_timer::signal_samples_in)
        .def("clipped", &burst_timer::clipped)
        .def("error", &burst_timer::error);
    block_class<transmit_events>(m, "transmit_events")
        .def(py::init([](const std::shared_ptr<burst_timer>& timer) {
            return gnuradio::make_block_sptr<transmit_events>(timer);
        }))
        .def("count_of", &transmit_events::count_of);
    block_class<overflow_counter, gr::sync_block>(m, "overflow_counter")
        .def(py::init(&gnuradio::make_block_sptr<overflow_counter, double,
                                                 std::function<void(bool)>, std::function<void()>>))
        .def("overflows", &overflow_counter::overflows);
    block_class<sample_probe, gr::sync_block>(m, "sample_probe")
        .def(py::init(&gnuradio::make_block_sptr<sample_probe>))
        .def("take_peaks", &sample_probe::take_peaks)
        .def("count", &sample_probe::count)
        .def("finish", &sample_probe::finish);
    py::class_<time_jumps::jump>(m, "jump")
        .def_readonly("offset", &time_jumps::jump::offset)
        .def_readonly("lost_samples", &time_jumps::jump::lost_samples);
    py::class_<time_jumps>(m, "time_jumps").def(py::init<double>()).def("find", &time_jumps::find);
}

} // namespace gr::pmod3d::bindings
