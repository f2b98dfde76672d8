// Rates a measured channel for each constellation, with the demodulator that is in use.
//
// The rating is an equivalent SNR: the SNR at which the joint demodulator would reach the same GMI
// with H = I. So one threshold per MODCOD holds for every channel, even if one polarization is weak
// or the two are nearly aligned.
#pragma once

#include "frame/frame_format.h"

#include <map>

namespace gr::pmod3d {

class channel_rating {
public:
    explicit channel_rating(bool cascade) : d_cascade(cascade) {}

    /// `channel` is H scaled for white noise of variance 1. Simulating a channel takes as long as
    /// decoding a frame, so the results are cached for as long as only its gain changes.
    void set_channel(const matrix2& channel);

    /// The mean SNR over both polarizations. No equivalent SNR lies far above it.
    double snr_db() const { return d_snr_db; }
    double equivalent_snr_db(const frame_format& format);

private:
    double simulated(const frame_format& format, int step);

    bool d_cascade;
    double d_snr_db = 0;
    /// The channel for which d_results holds, and the gain of the latest channel relative to it.
    matrix2 d_simulated_channel{};
    double d_gain_db = 0;
    /// Equivalent SNRs in dB, keyed by constellation and gain step.
    std::map<std::pair<const constellation*, int>, double> d_results;
};

} // namespace gr::pmod3d
