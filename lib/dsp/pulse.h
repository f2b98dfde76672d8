// The root-raised-cosine pulse, and the checks on the sample rates that the link accepts.
#pragma once

#include <gnuradio/pmod3d/roll_off.h>

#include <array>
#include <memory>
#include <vector>

namespace gr::pmod3d {

/// The pulse of the default roll-off is truncated this many symbols either side of its centre.
inline constexpr int usual_pulse_reach = 6;

/// Returns the pulse of the default roll-off at `time` symbols from its centre. Coarse searches use
/// it as an approximation for any roll-off.
double usual_pulse(double time);

class pulse_shape {
public:
    pulse_shape();
    /// Throws std::invalid_argument unless `roll_off` is from least_roll_off to default_roll_off.
    explicit pulse_shape(double roll_off);

    double roll_off() const { return d_roll_off; }
    /// The pulse is truncated this many symbols either side of its centre. The value is a multiple
    /// of usual_pulse_reach.
    int reach() const { return d_reach; }
    /// Whether the pulse is longer than the usual one, as a small roll-off requires.
    bool is_long() const { return d_reach > usual_pulse_reach; }
    /// Returns this pulse truncated to the usual reach. The resulting error is 22 dB down, which
    /// does not harm a header.
    pulse_shape shortened() const { return {d_roll_off, usual_pulse_reach}; }

    /// Returns the pulse at `time` symbols from its centre. The pulse has unit energy.
    double at(double time) const;
    /// Returns the matched filter's 4 * reach() taps at two samples per symbol, delayed by
    /// `fraction` of a sample.
    const float* matched_taps(double fraction) const;

private:
    pulse_shape(double roll_off, int reach);

    double d_roll_off;
    int d_reach;
    std::shared_ptr<const std::vector<float>> d_matched_filters;
};

/// The amplitude scale of the transmitted signal. Overlapping pulses of the default roll-off add up
/// to at most 1.6, so this gain keeps their peak under 0.7.
inline constexpr double transmit_gain = 0.43;

/// These taps give the time derivative of the matched filter's output at a symbol, from the seven
/// symbols centred on it. For a long pulse, they miss a fifth of the derivative's power.
inline constexpr std::array<float, 7> slope_taps = {-0.097F, 0.306F,  -0.890F, 0,
                                                    0.890F,  -0.306F, 0.097F};

/// Returns sample_rate / symbol_rate. Throws std::invalid_argument unless the ratio is 2 to 1024.
double samples_per_symbol(double symbol_rate, double sample_rate);
/// Like samples_per_symbol(), but for a receiver, which accepts any ratio from 1 + roll_off to
/// 100,000.
double received_samples_per_symbol(double symbol_rate, double sample_rate, double roll_off);

} // namespace gr::pmod3d
