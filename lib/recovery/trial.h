// The one judge of every proposal. It decodes the same samples with two sets of corrections, and
// ranks them by one score: packets first, and then the information that the known symbols show.
#pragma once

#include "modem/packet_decoder.h"
#include "modem/symbol_decoder.h"
#include "recovery/estimator.h"

namespace gr::pmod3d {

/// Decodes a frame of either kind, for its verdict alone.
class frame_judge {
public:
    frame_verdict decode(const found_frame& found, bool is_hurried = false);
    frame_verdict glance_at(const found_frame& found) { return decode(found, true); }
    /// What the stream's corrections leave of the carrier's path through the frame.
    carrier_path carrier_left_in(const found_frame& found, bool has_passed);

private:
    packet_decoder d_packets;
    symbol_decoder d_symbols;
};

enum class ranking : uint8_t { worse, equal, better };

class trial {
public:
    trial(const front_end& source, wanted_frames wanted);

    /// Forgets the scores of the last examination.
    void begin(const examination& asked);
    /// How the proposal does against `rival`. Its frame is given in the output for `found_with`.
    ranking rank(const proposal& tried, const corrections& rival, const corrections& found_with);

private:
    /// The frames that start from the first sample to before the second.
    using span = std::pair<int64_t, int64_t>;

    struct score {
        int frames = 0, packets = 0;
        /// Those of the packets that came in both polarizations.
        int two_sided = 0;
        /// The sum over the frames.
        double information_db = 0;
        /// A frame runs past the end of the samples, so its absence says nothing.
        bool is_open = false;
    };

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
