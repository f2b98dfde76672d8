#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/corrections.h>
#include <gnuradio/pmod3d/roll_off.h>
#include <gnuradio/pmod3d/types.h>

#include <map>
#include <optional>

namespace gr::pmod3d {

/// Finds a framer's frames in the samples of H and V, and outputs their symbols, equalised by zero
/// forcing and therefore unbiased.
///
/// Rates and frequencies are in Hz. The block searches for the signal near `offset_hz`, or in the
/// whole band if that is empty. `threads` is the number of decoding threads, and 0 is one per core.
/// A `live` synchronizer skips frames rather than fall behind its input. If `live` is empty, the
/// block is live when a radio feeds it.
///
/// Each frame's first symbol has the tag "frame". It is a dictionary of "index" (that symbol's
/// number in the sender's stream), "missed", "snr_db", "channel" and "noise_covariance". The last
/// is E[w w^H] of the error w in the output symbols, as four complex numbers by rows.
///
/// A missed frame becomes zeros. After a late start, a sender's restart or a gap of over 2^20
/// symbols, nothing is filled in, and "index" says where the stream resumes.
///
/// The port "frames" carries the metrics of each frame whose header was read. The port "status"
/// carries the input levels, the counts and the present problem, about twice per second.
class PMOD3D_API synchronizer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<synchronizer>;
    static sptr make(double symbol_rate = 500e3, double sample_rate = 1e6,
                     std::optional<double> offset_hz = 0.0, int threads = 0,
                     std::optional<bool> live = {}, double roll_off = default_roll_off);

    /// The totals so far: "frames_ok", "frames_missed", "headers_failed", "frames_unknown" and
    /// "frames_skipped".
    virtual std::map<std::string, uint64_t> counts() const = 0;
    /// The impairments that the block has found in its input, and corrects.
    virtual input_corrections corrections() const = 0;
    /// The problems that the block cannot correct, one sentence each. It also logs each once.
    virtual std::vector<std::string> problems() const = 0;
};

} // namespace gr::pmod3d
