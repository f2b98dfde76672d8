// Finds spurs (DC and other steady spectral lines) in one branch, by successive cancellation. The
// strongest line of the spectrum is fitted and subtracted, and then the next. This finds spurs even
// if they are close in frequency or very different in level.
#pragma once

#include "dsp/fft.h"

#include <optional>

namespace gr::pmod3d {

struct spur {
    /// In cycles per sample.
    double frequency;
    /// The spur's power divided by the power of everything that is not a spur.
    double level;

    bool operator==(const spur& other) const { return frequency == other.frequency; }
};

class spur_search {
public:
    /// This many samples reveal even the weakest spur that is reported, which is 20 dB below the
    /// signal.
    static constexpr size_t useful_samples = 1 << 15;

    /// Returns the spurs, strongest first. A comb of similar lines comes from a repeating signal,
    /// so it gives no spurs.
    std::vector<spur> find(const cfloat* samples, size_t count);
    /// Returns whether find() could return any spur, at a fraction of the cost of find().
    bool has_line(const cfloat* samples, size_t count);

private:
    struct fitted_spur {
        double frequency;
        /// The complex amplitude in the middle of the first block.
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

/// Returns a spur's complex amplitude, averaged over the samples and referred to the middle of
/// their first block. `frequency` is in cycles per sample.
cdouble spur_amplitude(double frequency, const cfloat* samples, size_t count);

} // namespace gr::pmod3d
