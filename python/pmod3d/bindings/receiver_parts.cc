// The parts that the frame sequencer joins, so that each can be tested alone.
#include "conversions.h"

#include "receive/decode_queue.h"
#include "receive/frame_sequencer.h"

#include <pybind11/functional.h>

namespace gr::pmod3d::bindings {
namespace {

found_frame cut(const frame_place& place, const sample_buffer& buffer) {
    return cut_out(place, buffer, {});
}

/// Python's holders cannot be const.
std::shared_ptr<found_frame> for_python(const shared_frame& frame) {
    return std::const_pointer_cast<found_frame>(frame);
}

void bind_synchronizer(py::module_& m) {
    py::class_<frame_place>(m, "frame_place")
        .def_property_readonly("start", [](const frame_place& self) { return self.lock.start; })
        .def("cut_out", &cut);
    py::class_<found_frame, std::shared_ptr<found_frame>>(m, "found_frame")
        .def_property_readonly("start", [](const found_frame& self) { return self.lock.start; })
        .def_property_readonly("size", [](const found_frame& self) { return self.window.size(); });
    py::enum_<sync_state>(m, "sync_state")
        .value("searching", sync_state::searching)
        .value("reading_header", sync_state::reading_header)
        .value("awaiting_payload", sync_state::awaiting_payload);
    py::class_<frame_synchronizer>(m, "frame_synchronizer")
        .def(py::init([] {
            frame_synchronizer made;
            made.restart(-frame_synchronizer::early_start);
            return made;
        }))
        .def(
            "next",
            [](frame_synchronizer& self, const sample_buffer& buffer, bool has_ended) {
                return self.next(buffer.window(), has_ended);
            },
            "buffer"_a, "has_ended"_a = false)
        .def("skip_to", &frame_synchronizer::skip_to)
        .def("state", &frame_synchronizer::state)
        .def("headers_failed", [](const frame_synchronizer& self) { return self.counts().failed; });
    py::class_<look_ahead>(m, "look_ahead")
        .def(py::init())
        .def("start", &look_ahead::start)
        .def("is_running", &look_ahead::is_running)
        .def("next",
             [](look_ahead& self, const sample_buffer& buffer) {
                 return for_python(self.next(buffer.window(), [&](const frame_place& place) {
                     return std::make_shared<found_frame>(cut(place, buffer));
                 }));
             })
        .def("claim", [](look_ahead& self, const frame_place& place) {
            return for_python(self.claim(place));
        });
    py::class_<packet_decoder>(m, "decoder")
        .def(py::init())
        .def("decode", [](packet_decoder& self, const found_frame& found) {
            received_frame frame;
            without_gil([&] { frame = self.decode(found, {}).frame; });
            return from_frame(frame);
        });
}

/// Hands each task to a Python function.
struct python_executor : executor {
    explicit python_executor(py::function given) : run(std::move(given)) {}
    void execute(std::function<void()> task) override { run(std::move(task)); }

    py::function run;
};

void bind_queue(py::module_& m) {
    using queue = decode_queue<double>;
    py::class_<python_executor>(m, "executor").def(py::init<py::function>());
    py::class_<queue>(m, "decode_queue")
        .def(py::init<python_executor&>(), py::keep_alive<1, 2>())
        .def("push", [](queue& self, const std::shared_ptr<found_frame>& frame,
                        const queue::job& work) { self.push(frame, work); })
        .def("collect", &queue::collect, py::call_guard<py::gil_scoped_release>())
        .def("give_up_all", &queue::give_up_all);
}

void bind_recovery(py::module_& m) {
    py::class_<suspect_frame>(m, "suspect_frame")
        .def(py::init<int64_t, double>(), "start"_a, "snr_db"_a = 0);
    py::enum_<delay_search>(m, "delay_search")
        .value("never", delay_search::never)
        .value("if_misaligned", delay_search::if_misaligned)
        .value("always", delay_search::always);
    py::class_<checkpoint>(m, "checkpoint")
        .def(py::init([](int64_t position) {
            return checkpoint{position, {}};
        }))
        .def_readonly("position", &checkpoint::position);
    py::class_<receiver_status>(m, "status")
        .def(py::init<int64_t, uint64_t, bool, bool>(), "now"_a, "headers_failed"_a = 0,
             "awaits_frame"_a = false, "is_last_chance"_a = false);
    py::class_<recovery_policy>(m, "recovery_policy")
        .def(py::init<checkpoint>())
        .def("note_passed", &recovery_policy::note_passed)
        .def("note_failed", &recovery_policy::note_failed)
        .def("note_progress", &recovery_policy::note_progress)
        .def("is_estimate_due", &recovery_policy::is_estimate_due)
        .def("is_troubled", &recovery_policy::is_troubled)
        .def("note_estimate_begun", &recovery_policy::note_estimate_begun)
        .def("note_estimate_ended", &recovery_policy::note_estimate_ended)
        .def("is_check_due", &recovery_policy::is_check_due)
        .def("note_check", &recovery_policy::note_check)
        .def("note_unchecked", &recovery_policy::note_unchecked)
        .def("rewind", &recovery_policy::rewind);

    m.def(
        "estimate_impairments",
        [](const sample_buffer& buffer, std::optional<suspect_frame> failure, delay_search delays) {
            const sample_window window = buffer.window().since(buffer.first());
            impairment_estimator estimator(int64_t(window.size()), {});
            return estimator.estimate({window, window, {}}, {0, 0, failure, false, delays});
        },
        "buffer"_a, "failure"_a = py::none(), "delays"_a = delay_search::always);
}

/// Hands each frame to a Python function, which says whether it passes, and each rewind to another.
struct python_handler : frame_handler {
    python_handler(std::function<bool(const found_frame&)> judge,
                   std::function<void(int64_t)> withdraw)
        : passes(std::move(judge)), on_withdrawal(std::move(withdraw)) {}

    void expect(const shared_frame& /*frame*/) override {}
    std::optional<frame_verdict> take(const found_frame& found) override {
        return {{status_by_crc(passes(found)), 0, int64_t(found.lock.start)}};
    }
    void withdraw_from(int64_t sample) override { on_withdrawal(sample); }

    std::function<bool(const found_frame&)> passes;
    std::function<void(int64_t)> on_withdrawal;
};

py::dict sequence(const samples& input, const std::function<bool(const found_frame&)>& passes,
                  const std::function<void(int64_t)>& on_withdrawal) {
    const dual_samples run = to_run(input);
    python_handler handler(passes, on_withdrawal);
    frame_sequencer sequencer({}, handler, 0);
    sequencer.feed(run, run.size());
    sequencer.finish();
    const payload_counts counts = sequencer.counts().payloads;
    return py::dict("passed"_a = counts.passed, "failed"_a = counts.failed);
}

} // namespace

void bind_receiver_parts(py::module_& m) {
    bind_synchronizer(m);
    bind_queue(m);
    bind_recovery(m);
    m.def("sequence", &sequence, "samples"_a, "passes"_a, "on_withdrawal"_a);
}

} // namespace gr::pmod3d::bindings
