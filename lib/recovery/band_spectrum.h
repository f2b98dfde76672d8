// The power spectrum of the input, and the peaks in it that are as wide as the wanted signal.
//
// An "offset" is a frequency relative to the centre of the input band, in cycles per input sample.
#pragma once

#include "dsp/dual_samples.h"
#include "dsp/fft.h"

namespace gr::pmod3d {

struct spectral_peak {
    /// The peak's centre, in cycles per input sample.
    double offset;
    /// The peak's power density, on the scale of band_spectrum::level().
    float level;
};

/// The averaged periodogram of the two latest blocks of samples, with the powers of H and V added.
class band_spectrum {
public:
    explicit band_spectrum(double samples_per_symbol);

    /// Adds a block, and drops the older of the two previous blocks.
    void add_block(const sample_window& block);

    /// Returns the median power per bin within 0.4 symbol rates of `offset`. The scale is linear
    /// and arbitrary, but does not depend on the number of samples.
    float level(double offset) const;
    /// Returns up to six peaks, the strongest first.
    std::vector<spectral_peak> peaks() const;
    /// Returns the distance between two offsets in symbol rates. The spectrum is circular, and the
    /// shorter way round counts.
    double distance(double offset, double other) const;
    /// Returns whether two offsets are close enough (half a symbol rate) to belong to one peak.
    bool are_near(double offset, double other) const;

private:
    struct block_powers {
        std::vector<float> bins;
        size_t transforms = 0;
    };

    /// Returns the median of the bins within `half_width` of the frequency that lies `symbol_rates`
    /// above `offset`. Both distances are in symbol rates.
    float median_around(double offset, double symbol_rates, double half_width) const;

    double d_samples_per_symbol;
    power_spectrum d_spectrum;
    std::vector<float> d_window;
    block_powers d_older, d_newer;
};

} // namespace gr::pmod3d
