// The spectrum of the input, and the places in it that look like a signal of the link's width.
#pragma once

#include "dsp/dual_samples.h"
#include "dsp/fft.h"

#include <functional>

namespace gr::pmod3d {

struct hump {
    /// In cycles a sample.
    double offset;
    /// Of its top over its lower flank.
    float rise;
};

/// Of two blocks of samples, an older and a newer.
class band_spectrum {
public:
    explicit band_spectrum(double samples_per_symbol);

    /// Replaces the newer block.
    void measure(const sample_window& block);
    /// Makes the newer block the older, or forgets both.
    void move_on(bool is_unbroken);

    /// Of a signal at this offset, in units that hold for any number of samples.
    float level(double offset) const;
    /// The one that rises most comes first. Places that are not wanted cost no time.
    std::vector<hump> humps(float least_rise,
                            const std::function<bool(double)>& is_wanted = {}) const;
    /// In symbol rates, the shorter way round.
    double distance(double offset, double other) const;
    /// Whether these offsets could be those of one hump.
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
