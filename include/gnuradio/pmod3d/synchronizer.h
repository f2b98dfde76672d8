#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/corrections.h>
#include <gnuradio/pmod3d/roll_off.h>
#include <gnuradio/pmod3d/types.h>

#include <map>
#include <optional>

namespace gr::pmod3d {

/// H and V to the symbols that a framer was given, equalised and unbiased. The arguments are the
/// receiver's.
///
/// Each frame's first symbol has the tag "frame", a dictionary of "index" (that symbol's number in
/// the sender's stream), "missed", "snr_db", "channel" and "noise_covariance" (of the output).
/// A frame that was missed becomes zeros. After a late start, a sender's restart or a gap of over
/// 2^20 symbols, nothing is filled in, and "index" says where the stream resumes.
///
/// The port "frames" carries the metrics of each frame whose header was read, as the receiver's
/// does. The port "status" carries the levels, the counts and the present problem, twice a second.
class PMOD3D_API synchronizer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<synchronizer>;
    static sptr make(double symbol_rate = 500e3, double sample_rate = 1e6,
                     std::optional<double> offset_hz = 0.0, int threads = 0,
                     std::optional<bool> live = {}, double roll_off = default_roll_off);

    /// "frames_ok", "frames_missed", "headers_failed", "frames_unknown" and "frames_skipped", so
    /// far.
    virtual std::map<std::string, uint64_t> counts() const = 0;
    /// What it has found wrong with the stream, and undoes.
    virtual input_corrections corrections() const = 0;
    /// What is wrong and cannot be undone, in sentences. It logs each of them once.
    virtual std::vector<std::string> problems() const = 0;
};

} // namespace gr::pmod3d
