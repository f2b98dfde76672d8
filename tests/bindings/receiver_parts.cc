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

/// The supervisor hears of frames by their start, their length and their outcome. Its examiner is a
/// function of the examination, which returns whether it finds corrections that gain.
void bind_supervisor(py::module_& m) {
    py::class_<examination>(m, "examination")
        .def_readonly("unexplained_from", &examination::unexplained_from)
        .def_readonly("until", &examination::until)
        .def_readonly("is_thorough", &examination::is_thorough);
    py::class_<rewind_request>(m, "rewind_request")
        .def_readonly("settled", &rewind_request::settled);
    py::enum_<link_state>(m, "link_state")
        .value("searching", link_state::searching)
        .value("locked", link_state::locked)
        .value("degraded", link_state::degraded)
        .value("lost", link_state::lost);
    py::enum_<frame_status>(m, "frame_status")
        .value("passed", frame_status::passed)
        .value("failed", frame_status::failed)
        .value("unverified", frame_status::unverified);
    py::class_<supervisor>(m, "supervisor")
        .def(py::init([](const std::function<bool(examination)>& gains) {
            return supervisor(time_limits(input_rate{}), [gains](const examination& asked) {
                return gains(asked) ? std::optional(finding{{}, 0, {}, true}) : std::nullopt;
            });
        }))
        .def(
            "on_frame",
            [](supervisor& self, int64_t start, int64_t end, frame_status status,
               double information_db, double spread_db) {
                const frame_place place{{}, {double(start), 0}, end};
                return self.on_frame({place, {status, 0, end, information_db, spread_db}}, end);
            },
            "start"_a, "end"_a, "status"_a, "information_db"_a = 10, "spread_db"_a = 0)
        .def("on_chunk", &supervisor::on_chunk, "now"_a, "awaits_frame"_a = false)
        .def("on_end", &supervisor::on_end)
        .def("settled", &supervisor::settled)
        .def("state", &supervisor::state);
}

/// Hands each frame to a Python function, which says whether it passes, and each rewind to another.
struct python_handler : frame_handler {
    python_handler(std::function<bool(const found_frame&)> judge,
                   std::function<void(int64_t)> withdraw)
        : passes(std::move(judge)), on_withdrawal(std::move(withdraw)) {}

    void expect(const shared_frame& /*frame*/) override {}
    std::optional<frame_verdict> decode(const found_frame& found) override {
        return {{status_by_crc(passes(found)), 0, int64_t(found.lock.start)}};
    }
    void accept(const seen_frame& /*frame*/, bool /*is_settled*/) override {}
    void withdraw_from(int64_t sample) override { on_withdrawal(sample); }

    std::function<bool(const found_frame&)> passes;
    std::function<void(int64_t)> on_withdrawal;
};

py::dict sequence(const samples& input, const std::function<bool(const found_frame&)>& passes,
                  const std::function<void(int64_t)>& on_withdrawal) {
    const dual_samples run = to_run(input);
    python_handler handler(passes, on_withdrawal);
    diagnosis unread(reader_kind::packets, 1, 2, 0.0);
    frame_sequencer sequencer({}, handler, unread, 0);
    sequencer.feed(run, run.size());
    sequencer.finish();
    const payload_counts counts = sequencer.counts().payloads;
    return py::dict("passed"_a = counts.passed, "failed"_a = counts.failed);
}

} // namespace

void bind_receiver_parts(py::module_& m) {
    bind_synchronizer(m);
    bind_queue(m);
    bind_supervisor(m);
    m.def("sequence", &sequence, "samples"_a, "passes"_a, "on_withdrawal"_a);
}

} // namespace gr::pmod3d::bindings
