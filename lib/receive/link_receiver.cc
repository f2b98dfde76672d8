#include "receive/link_receiver.h"

#include <stdexcept>

namespace gr::pmod3d {
namespace {

bool is_cascade(const std::string& kind) {
    if (kind != "joint" && kind != "cascade")
        throw std::invalid_argument("the receiver must be 'joint' or 'cascade', not '" + kind +
                                    "'");
    return kind == "cascade";
}

} // namespace

std::map<std::string, uint64_t> named_counts(const frame_counts& counts) {
    return {{"frames_ok", counts.payloads.passed},
            {"frames_failed", counts.payloads.failed},
            {"headers_failed", counts.headers.failed},
            {"frames_unknown", counts.headers.unknown},
            {"frames_skipped", counts.payloads.skipped}};
}

link_receiver::link_receiver(const input_settings& settings, const std::string& kind, int threads)
    : frame_pipeline(settings, checked_threads(threads)), d_control(is_cascade(kind)) {
    d_settings.cascade = is_cascade(kind);
}

void link_receiver::set_subscription(subscription wanted) {
    // What was begun for no subscriber would lack its metrics.
    if (std::exchange(d_subscription, wanted) == subscription::none && wanted != subscription::none)
        give_up_jobs();
    d_settings.wants_metrics = wanted != subscription::none;
}

void link_receiver::accept(result decoded, int64_t /*start*/) {
    received_frame& frame = decoded.frame;
    if (d_settings.cascade && d_warning.empty())
        d_warning = cascade_refusal(frame.format);
    if (d_subscription == subscription::none)
        return;
    if (frame.crc_ok || d_subscription == subscription::all_frames) {
        frame.best = frame.takes_advice() ? d_control.advise(frame) : frame.format;
        d_frames.push_back(std::move(frame));
    } else if (frame.takes_advice()) {
        d_control.learn_from(frame);
    }
}

} // namespace gr::pmod3d
