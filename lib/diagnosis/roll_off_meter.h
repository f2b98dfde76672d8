// Estimates the transmitter's roll-off from the edges of its frames' spectrum, because no header
// carries it.
#pragma once

#include "dsp/fft.h"
#include "modem/found_frame.h"

namespace gr::pmod3d {

class roll_off_meter {
public:
    roll_off_meter();

    /// Adds a frame. The meter uses the stream's first frames, and then a few more every 2^21
    /// samples.
    void note(const found_frame& found);
    /// Returns the estimated roll-off if it clearly differs from the configured one, and otherwise
    /// 0.
    double other_roll_off() const { return d_other; }

private:
    struct fit {
        double misfit, signal;
    };

    /// Fits a raised cosine plus a noise floor to the spectrum by least squares. Returns the
    /// squared error and the signal's level.
    fit fit_of(double roll_off) const;
    double judge(double assumed) const;

    power_spectrum d_spectrum;
    std::vector<float> d_window;
    /// The power spectrum, summed over H and V and shifted so that the carrier is in bin 0.
    std::vector<double> d_powers;
    size_t d_blocks = 0;
    int64_t d_rests_until = INT64_MIN;
    double d_other = 0;
};

} // namespace gr::pmod3d
