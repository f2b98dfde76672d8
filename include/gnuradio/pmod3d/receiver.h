#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation.h>
#include <gnuradio/pmod3d/corrections.h>
#include <gnuradio/pmod3d/roll_off.h>

#include <map>
#include <optional>

namespace gr::pmod3d {

/// H and V to packets. It is told only the rates; `demodulator` is "joint" or "cascade".
/// It knows every shipped scheme, and the custom `constellations` that it is given.
/// It looks for its link near `offset_hz`, or without one in all of the band, and follows it.
///
/// "pdus" carries each packet that passed its CRC, with the link's figures, and "frames" those that
/// failed it too. Unless it is live, the block waits for a slow reader of either. For every frame
/// whose header was read, "mode" carries the best format for the channel, as the transmitter takes
/// it, and "symbols" the figures with some equalised symbols, H and V in turn. A slow reader misses
/// some of these.
///
/// It decodes on `threads` threads, or with 0 on one for each core. A receiver that is `live` skips
/// frames rather than fall behind. Unless it is told, it is live if a radio feeds it.
class PMOD3D_API receiver : virtual public gr::block {
public:
    using sptr = std::shared_ptr<receiver>;
    static sptr make(double symbol_rate = 500e3, double sample_rate = 1e6,
                     const std::string& demodulator = "joint", double target_loss = 0.01,
                     const std::vector<constellation::sptr>& constellations = {},
                     std::optional<double> offset_hz = 0.0, int threads = 0,
                     std::optional<bool> live = {}, double roll_off = default_roll_off);

    /// In place of the custom ones that it was given. Those stay known until the next call, for the
    /// frames that are under way.
    virtual void set_constellations(const std::vector<constellation::sptr>& constellations) = 0;
    void set_constellation(const constellation::sptr& c) { set_constellations({c}); }
    /// The share of packets that the advice on "mode" aims to lose, from 1e-6 to 0.5.
    virtual void set_target_loss(double share) = 0;

    /// "frames_ok", "frames_failed", "headers_failed", "frames_unknown" and "frames_skipped", so
    /// far.
    virtual std::map<std::string, uint64_t> counts() const = 0;
    /// The custom constellations that frames have used, and that it was not given.
    virtual std::vector<std::string> lacking_constellations() const = 0;
    /// What it has found wrong with the stream, and undoes.
    virtual input_corrections corrections() const = 0;
    /// What is wrong and cannot be undone, in sentences. It logs each of them once.
    virtual std::vector<std::string> problems() const = 0;
    /// How many of the unknown frames are a framer's, which a synchronizer reads.
    virtual uint64_t symbol_frames() const = 0;
};

} // namespace gr::pmod3d
