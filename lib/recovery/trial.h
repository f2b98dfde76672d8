// A "trial" decides whether the corrections that an estimator proposes are an improvement. It
// decodes the same samples twice, with the proposed corrections and with a rival set, and compares
// the results.
//
// Every proposal is ranked by the same score. The side with more packets wins, where a "packet" is
// any frame that passes (see examination.h). If those counts are equal,
// frame_verdict::information_db decides. That is the "effective SNR" of docs/receiver.md. The known
// symbols (preamble, header and pilots) give the channel and the noise, and so the channel's
// capacity. The capacity is scaled so that, at a high SNR, it rises by 1 for each dB of SNR.
//
// Positions are indices into the front end's output, which has two samples per symbol.
#pragma once

#include "modem/packet_decoder.h"
#include "modem/symbol_decoder.h"
#include "recovery/estimator.h"

namespace gr::pmod3d {

/// Decodes a frame of packets or of symbols only to get its "verdict": whether it passes, and the
/// quality of its channel. The payload is discarded.
class frame_judge {
public:
    /// If `is_hurried` is true, the decoder makes one short attempt and does not retry.
    frame_verdict decode(const found_frame& found, bool is_hurried = false);
    frame_verdict glance_at(const found_frame& found) { return decode(found, true); }
    /// Measures the carrier frequency and drift that remain in the frame after the current
    /// corrections. If `has_passed` is true, the decoded data are used as known symbols too.
    carrier_path carrier_left_in(const found_frame& found, bool has_passed);

private:
    packet_decoder d_packets;
    symbol_decoder d_symbols;
};

/// The result of a proposal relative to its rival.
enum class ranking : uint8_t { worse, equal, better };

class trial {
public:
    trial(const front_end& source, wanted_frames wanted);

    /// Begins the trials of a new examination, and clears the cached scores.
    void begin(const examination& asked);
    /// Ranks the proposal `tried` against the corrections `rival`. If the proposal names a frame,
    /// that position refers to the output computed with the corrections `found_with`.
    ranking rank(const proposal& tried, const corrections& rival, const corrections& found_with);

private:
    /// A half-open range of samples. The frames that start in it are decoded.
    using span = std::pair<int64_t, int64_t>;

    struct score {
        /// The number of frames that were decoded, and the number of them that passed.
        int frames = 0, packets = 0;
        /// The number of packets whose channel has its two eigenmodes within 10 dB of each other.
        int two_sided = 0;
        /// The sum of frame_verdict::information_db over the frames.
        double information_db = 0;
        /// True if a frame may extend past the last examined sample. If such a frame was not
        /// decoded, the corrections may still be right.
        bool is_open = false;
    };

    /// A cached score, so that no span is decoded twice with the same corrections.
    struct known_score {
        corrections wanted;
        span starts;
        score result;
    };

    std::vector<span> usual_spans(int64_t earliest) const;
    void add_score(const corrections& wanted, const span& starts, score& total);
    score decode(const corrections& wanted, const span& starts);

    const front_end& d_source;
    frame_synchronizer d_synchronizer;
    frame_judge d_judge;
    examination d_asked;
    std::vector<known_score> d_known;
};

} // namespace gr::pmod3d
