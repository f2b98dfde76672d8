#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation.h>
#include <gnuradio/pmod3d/corrections.h>
#include <gnuradio/pmod3d/roll_off.h>

#include <map>
#include <optional>

namespace gr::pmod3d {

/// Finds a transmitter's frames in the samples of H and V, and decodes their packets. Rates and
/// frequencies are in Hz.
///
/// Each frame states its MODCOD, so the receiver needs only the rates and the roll-off. It knows
/// every shipped scheme, and the custom `constellations` that it is given. `demodulator` is "joint"
/// or "cascade". The receiver searches for the signal near `offset_hz`, or in the whole band if
/// that is empty, and then tracks it.
///
/// The port "pdus" carries each packet that passed its CRC, with the link's metrics as metadata.
/// The port "frames" also carries the packets that failed. Unless the block is live, it waits for a
/// slow reader of either port.
///
/// The port "mode" carries the ACM feedback: the best MODCOD for the channel, as the transmitter's
/// port "mode" takes it. The port "symbols" carries each frame's metrics with some equalised
/// symbols, H and V interleaved. A slow reader misses some messages of these two ports.
///
/// `threads` is the number of decoding threads, and 0 is one per core. A `live` receiver skips
/// frames rather than fall behind its input. If `live` is empty, the receiver is live when a radio
/// feeds it.
class PMOD3D_API receiver : virtual public gr::block {
public:
    using sptr = std::shared_ptr<receiver>;
    static sptr make(double symbol_rate = 500e3, double sample_rate = 1e6,
                     const std::string& demodulator = "joint", double target_loss = 0.01,
                     const std::vector<constellation::sptr>& constellations = {},
                     std::optional<double> offset_hz = 0.0, int threads = 0,
                     std::optional<bool> live = {}, double roll_off = default_roll_off);

    /// Replaces the custom constellations. The replaced ones stay known until the next call, for
    /// the frames that are still in transit.
    virtual void set_constellations(const std::vector<constellation::sptr>& constellations) = 0;
    void set_constellation(const constellation::sptr& c) { set_constellations({c}); }
    /// Sets the packet loss rate that the ACM feedback on "mode" aims at, from 1e-6 to 0.5.
    virtual void set_target_loss(double share) = 0;

    /// The totals so far: "frames_ok", "frames_failed", "headers_failed", "frames_unknown" and
    /// "frames_skipped".
    virtual std::map<std::string, uint64_t> counts() const = 0;
    /// The names of the custom constellations that frames have used, but that the receiver was not
    /// given.
    virtual std::vector<std::string> lacking_constellations() const = 0;
    /// The impairments that the receiver has found in its input, and corrects.
    virtual input_corrections corrections() const = 0;
    /// The problems that the receiver cannot correct, one sentence each. It also logs each once.
    virtual std::vector<std::string> problems() const = 0;
    /// How many of the unknown frames came from a framer. A synchronizer reads those.
    virtual uint64_t symbol_frames() const = 0;
};

} // namespace gr::pmod3d
