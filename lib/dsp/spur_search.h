// Finds spurs (DC and other steady tones) in one branch: the strongest line of the spectrum is
// fitted and taken out, and then the next, so that spurs close together or far apart in level are
// all found.
#pragma once

#include "dsp/fft.h"

#include <optional>

namespace gr::pmod3d {

struct spur {
    /// In cycles per sample.
    double frequency;
    /// Its power over that of all that is not a spur.
    double level;

    bool operator==(const spur& other) const { return frequency == other.frequency; }
};

class spur_search {
public:
    /// With this many samples, even the weakest spur that counts, 20 dB under a signal, shows.
    static constexpr size_t useful_samples = 1 << 15;

    /// The strongest first. A comb of like lines is a signal that repeats, and gives none.
    std::vector<spur> find(const cfloat* samples, size_t count);
    /// Whether find() could give anything, at a fraction of its cost.
    bool has_line(const cfloat* samples, size_t count);

private:
    struct fitted_spur {
        double frequency;
        /// In the middle of the first block.
        cdouble amplitude;
    };

    void load(const cfloat* samples, size_t count);
    std::optional<double> strongest_line(const std::vector<fitted_spur>& known);
    fitted_spur take_out(double frequency);
    void add(const fitted_spur& found, float sign);
    void refit_neighbours(std::vector<fitted_spur>& spurs);
    double bins_between(double a, double b) const;

    std::optional<power_spectrum> d_spectrum;
    std::vector<cfloat> d_rest;
    std::vector<float> d_powers;
};

/// The amplitude of a spur in the middle of the first block of these samples.
cdouble spur_amplitude(double frequency, const cfloat* samples, size_t count);

} // namespace gr::pmod3d
