// The Python module `stages`, which only the tests build. It shows them the library's inner parts.
#include "conversions.h"

#include "blocks/live_clock.h"
#include "blocks/scheduler/unlock_repair.h"
#include "fec/ldpc_code.h"
#include "kernels/detection.h"
#include "receive/link_receiver.h"

namespace gr::pmod3d::bindings {

void bind_stages(py::module_& m);
void bind_input_stages(py::module_& m);
void bind_receiver_parts(py::module_& m);

namespace {

/// The LLRs that the receiver uses for frame version 2, with the shape (n, bits).
array<float> quick_llrs(const symbol_set& symbols, const samples& h, const samples& v,
                        double snr_db, const py::object& channel) {
    const py::ssize_t count = common_length(h, v, "h and v");
    array<float> llrs({count, py::ssize_t(symbols.bits())});
    soft_detector(symbols, to_matrix(channel), snr_db, llr_rule::quick_sums)
        .detect(h.data(), v.data(), count, llrs.mutable_data());
    return llrs;
}

void bind_pacing(py::module_& m) {
    py::enum_<pace>(m, "pace")
        .value("thorough", pace::thorough)
        .value("hurried", pace::hurried)
        .value("skipping", pace::skipping);
    py::class_<pace_keeper>(m, "pace_keeper")
        .def(py::init())
        .def("note_work", &pace_keeper::note_work)
        .def("current_pace", &pace_keeper::current_pace);
    m.def("set_pace", [](link_receiver& receiver, pace wanted) { receiver.set_pace(wanted); });
    m.def("set_clock_rate", &live_clock::set_rate);
    m.def("advance_clock", &live_clock::advance);
}

} // namespace

PYBIND11_MODULE(stages, m) {
    // This loads the library, and registers the types that both modules use.
    py::module_::import("gnuradio.pmod3d");
    py::register_local_exception_translator(&raise_input_error);
    bind_stages(m);
    bind_input_stages(m);
    bind_receiver_parts(m);
    bind_pacing(m);
    py::class_<ldpc_code, block_code>(m, "version1_code").def(py::init<code_rate, size_t>());
    m.def("quick_llrs", &quick_llrs);
    m.def("repairs_unlock", &repairs_unlock);
}

} // namespace gr::pmod3d::bindings
