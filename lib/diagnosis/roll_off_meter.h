// Tells the sender's roll-off from the skirts of its frames' spectrum, as no header carries it.
#pragma once

#include "dsp/fft.h"
#include "modem/found_frame.h"

namespace gr::pmod3d {

class roll_off_meter {
public:
    roll_off_meter();

    /// Takes the stream's first frames, and then a few now and then.
    void note(const found_frame& found);
    /// 0 unless the frames clearly have another roll-off than the one that they were received with.
    double other_roll_off() const { return d_other; }

private:
    struct fit {
        double misfit, signal;
    };

    /// Of a raised cosine and a noise floor, by least squares.
    fit fit_of(double roll_off) const;
    double judge(double assumed) const;

    power_spectrum d_spectrum;
    std::vector<float> d_window;
    /// Summed over both branches, with the carrier in bin 0.
    std::vector<double> d_powers;
    size_t d_blocks = 0;
    int64_t d_rests_until = INT64_MIN;
    double d_other = 0;
};

} // namespace gr::pmod3d
