// The spectrum of the input, and the places in it that look like a signal of the link's width.
#pragma once

#include "dsp/dual_samples.h"
#include "dsp/fft.h"

namespace gr::pmod3d {

struct spectral_peak {
    /// In cycles per sample.
    double offset;
    float level;
};

/// Of two blocks of samples, an older and a newer.
class band_spectrum {
public:
    explicit band_spectrum(double samples_per_symbol);

    /// The newer block becomes the older.
    void add_block(const sample_window& block);

    /// Of a signal at this offset, in units that hold for any number of samples.
    float level(double offset) const;
    /// The strongest comes first.
    std::vector<spectral_peak> peaks() const;
    /// In symbol rates, the shorter way round.
    double distance(double offset, double other) const;
    /// Whether these offsets could be those of one peak.
    bool are_near(double offset, double other) const;

private:
    struct block_powers {
        std::vector<float> bins;
        size_t transforms = 0;
    };

    float median_around(double offset, double symbol_rates, double half_width) const;

    double d_samples_per_symbol;
    power_spectrum d_spectrum;
    std::vector<float> d_window;
    block_powers d_older, d_newer;
};

} // namespace gr::pmod3d
