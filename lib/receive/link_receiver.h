// From a stream of samples to packets, with their metrics and the feedback for rate adaptation.
#pragma once

#include "modem/packet_decoder.h"
#include "modem/rate_control.h"
#include "receive/frame_pipeline.h"

#include <map>
#include <set>
#include <utility>

namespace gr::pmod3d {

/// The frames whose metrics and feedback have a subscriber. The others are only counted.
enum class subscription : uint8_t { none, good_frames, all_frames };

/// Under the names that the receiver block gives them.
std::map<std::string, uint64_t> named_counts(const frame_counts& counts);

class link_receiver : public frame_pipeline<packet_decoder> {
public:
    /// `kind` is "joint" or "cascade". Feedback and displays cannot wait, so unless it
    /// `holds_back`, it gives each frame at once. One that failed then comes again if a correction
    /// is found.
    link_receiver(const input_settings& settings, const std::string& kind, int threads = 1,
                  bool holds_back = false);

    /// How many equalised symbols each frame brings; none at first.
    void keep_symbols(size_t count) { d_settings.symbols_to_keep = count; }
    void set_subscription(subscription wanted);
    void set_target_loss(double share) { d_control.set_target_loss(share); }

    /// Those since the last call.
    std::vector<received_frame> take_frames() { return std::exchange(d_frames, {}); }

private:
    void deliver(result decoded, bool is_settled) override;
    void note_withdrawal() override;
    bool was_delivered(const received_frame& frame, bool is_settled);

    subscription d_subscription = subscription::all_frames;
    rate_control d_control;
    std::vector<received_frame> d_frames;
    /// The last format that the cascade was checked against.
    std::optional<frame_format> d_checked;
    /// Hashes of the good packets that are not settled, and of those that a rewind will bring
    /// again.
    std::multiset<size_t> d_unsettled, d_withdrawn;
};

} // namespace gr::pmod3d
