#include "receive/link_receiver.h"

#include <stdexcept>
#include <string_view>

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

link_receiver::link_receiver(const input_settings& settings, const std::string& kind, int threads,
                             bool holds_back)
    : frame_pipeline(reader_kind::packets, settings, checked_threads(threads), holds_back),
      d_control(is_cascade(kind)) {
    d_settings.cascade = is_cascade(kind);
}

void link_receiver::set_subscription(subscription wanted) {
    // Jobs that were queued while there was no subscriber do not compute the metrics.
    if (std::exchange(d_subscription, wanted) == subscription::none && wanted != subscription::none)
        give_up_jobs();
    d_settings.wants_metrics = wanted != subscription::none;
}

void link_receiver::note_withdrawal() {
    d_control.withdraw();
    d_withdrawn.merge(d_unsettled);
}

/// Returns whether this packet was already delivered before a rewind. That happens when a packet
/// passes its CRC in one polarization alone, and is decoded again after the inter-channel delay is
/// corrected.
bool link_receiver::was_delivered(const received_frame& frame, bool is_settled) {
    if (is_settled)
        d_unsettled.clear();
    if (!frame.crc_ok || (is_settled && d_withdrawn.empty()))
        return false;
    const std::string_view bytes(reinterpret_cast<const char*>(frame.packet.data()),
                                 frame.packet.size());
    const size_t hash = std::hash<std::string_view>()(bytes);
    if (!is_settled)
        d_unsettled.insert(hash);
    return !d_withdrawn.extract(hash).empty();
}

void link_receiver::deliver(result decoded, bool is_settled) {
    received_frame& frame = decoded.frame;
    if (d_settings.cascade && !(d_checked && d_checked->is_coded_like(frame.format)))
        d_diagnosis.note(cascade_refusal(d_checked.emplace(frame.format)));
    if (!frame.crc_ok)
        d_diagnosis.note_failure(frame);
    if (d_subscription == subscription::none || was_delivered(frame, is_settled))
        return;
    if (frame.crc_ok || d_subscription == subscription::all_frames) {
        frame.best = frame.wants_feedback() ? d_control.choose_feedback(frame) : frame.format;
        d_frames.push_back(std::move(frame));
    } else if (frame.wants_feedback()) {
        d_control.learn_from(frame);
    }
    if (is_settled)
        d_control.settle();
}

} // namespace gr::pmod3d
