// What a measured channel is worth to each constellation, with the demodulator in use.
//
// The measure is an equivalent SNR: the one at which H = I gives the joint demodulator the same
// GMI. So a format's threshold holds for every channel, however weak or aligned one polarization
// is.
#pragma once

#include "frame/frame_format.h"

#include <map>

namespace gr::pmod3d {

class channel_rating {
public:
    explicit channel_rating(bool cascade) : d_cascade(cascade) {}

    /// `channel` is for noise that is white, with a variance of 1. Simulating it takes as long as
    /// decoding a frame, so the results are kept while only its gain changes.
    void set_channel(const matrix2& channel);

    /// The mean over the polarizations, which no equivalent SNR lies far above.
    double snr_db() const { return d_snr_db; }
    double equivalent_snr_db(const frame_format& format);

private:
    double simulated(const frame_format& format, int step);

    bool d_cascade;
    double d_snr_db = 0;
    /// The channel that the results are for, and how much stronger the latest is.
    matrix2 d_simulated_channel{};
    double d_gain_db = 0;
    /// By constellation and by step of the gain.
    std::map<std::pair<const constellation*, int>, double> d_results;
};

} // namespace gr::pmod3d
