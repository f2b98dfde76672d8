// The packet receiver. It turns a stream of samples into packets, each with its metrics and with
// the ACM feedback, which is the MODCOD that the transmitter should use next.
#pragma once

#include "modem/packet_decoder.h"
#include "modem/rate_control.h"
#include "receive/frame_pipeline.h"

#include <map>
#include <set>
#include <utility>

namespace gr::pmod3d {

/// Selects the frames for which take_frames() returns metrics and ACM feedback: none, the frames
/// that pass their CRC, or all. The other frames are only counted.
enum class subscription : uint8_t { none, good_frames, all_frames };

/// Returns the counts under the names that the `receiver` block publishes, such as "frames_ok".
std::map<std::string, uint64_t> named_counts(const frame_counts& counts);

class link_receiver : public frame_pipeline<packet_decoder> {
public:
    /// `kind` selects the detector, "joint" or "cascade". `threads` is the number of decoding
    /// threads, or 0 for one per core.
    ///
    /// ACM feedback and displays cannot wait, so by default each frame is returned as soon as it is
    /// decoded. A failed frame may then be returned a second time, if the receiver finds a
    /// correction and reprocesses its samples (a "rewind"). With `holds_back`, each frame is
    /// returned only once, when no rewind can affect it any more (it is "settled").
    link_receiver(const input_settings& settings, const std::string& kind, int threads = 1,
                  bool holds_back = false);

    /// Sets how many equalised symbols are returned with each frame. The default is 0.
    void keep_symbols(size_t count) { d_settings.symbols_to_keep = count; }
    void set_subscription(subscription wanted);
    /// Sets the frame error rate, as a fraction, that the ACM feedback aims for.
    void set_target_loss(double share) { d_control.set_target_loss(share); }

    /// Returns the frames that were received since the previous call.
    std::vector<received_frame> take_frames() { return std::exchange(d_frames, {}); }

private:
    void deliver(result decoded, bool is_settled) override;
    void note_withdrawal() override;
    bool was_delivered(const received_frame& frame, bool is_settled);

    subscription d_subscription = subscription::all_frames;
    rate_control d_control;
    std::vector<received_frame> d_frames;
    /// The latest MODCOD that was checked for whether the cascade detector can demodulate it.
    std::optional<frame_format> d_checked;
    /// Hashes of delivered packets, which keep a rewind from delivering a packet twice. d_unsettled
    /// has the packets whose frames are not settled. A rewind moves them to d_withdrawn.
    std::multiset<size_t> d_unsettled, d_withdrawn;
};

} // namespace gr::pmod3d
