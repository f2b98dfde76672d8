// Finds DC and other steady tones in one branch: the strongest line of the spectrum is fitted and
// taken out, and then the next, so that tones close together or far apart in level are all found.
#pragma once

#include "dsp/fft.h"

#include <optional>

namespace gr::pmod3d {

struct tone {
    /// In cycles a sample.
    double frequency;
    /// Its power over that of all that is not a tone.
    double level;
};

class tone_search {
public:
    /// With this many samples, even the weakest tone that counts, 20 dB under a signal, shows.
    static constexpr size_t useful_samples = 1 << 15;

    /// The strongest first. A comb of like lines is a signal that repeats, and gives none.
    std::vector<tone> find(const cfloat* samples, size_t count);
    /// Whether find() could give anything, at a fraction of its cost.
    bool has_line(const cfloat* samples, size_t count);

private:
    struct fitted_tone {
        double frequency;
        /// In the middle of the first block.
        cdouble amplitude;
    };

    void load(const cfloat* samples, size_t count);
    std::optional<double> strongest_line(const std::vector<fitted_tone>& known);
    fitted_tone take_out(double frequency);
    void add(const fitted_tone& found, float sign);
    void refit_neighbours(std::vector<fitted_tone>& tones);
    double bins_between(double a, double b) const;

    std::optional<power_spectrum> d_spectrum;
    std::vector<cfloat> d_rest;
    std::vector<float> d_powers;
};

/// The amplitude of a tone in the middle of the first block of these samples.
cdouble tone_amplitude(double frequency, const cfloat* samples, size_t count);

} // namespace gr::pmod3d
