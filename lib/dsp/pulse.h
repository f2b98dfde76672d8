// The root-raised-cosine pulse and the rates that the link accepts.
#pragma once

#include <gnuradio/pmod3d/roll_off.h>

#include <array>
#include <memory>
#include <vector>

namespace gr::pmod3d {

/// The pulse of the default roll-off is cut this many symbols either side of its centre.
inline constexpr int usual_pulse_reach = 6;

/// At `time` symbols from its centre. Coarse searches take it for the pulse of any roll-off.
double usual_pulse(double time);

class pulse_shape {
public:
    pulse_shape();
    /// Throws std::invalid_argument outside least_roll_off to default_roll_off.
    explicit pulse_shape(double roll_off);

    double roll_off() const { return d_roll_off; }
    /// It is cut this many symbols either side of its centre: a multiple of usual_pulse_reach.
    int reach() const { return d_reach; }
    /// A narrow band takes a long pulse.
    bool is_long() const { return d_reach > usual_pulse_reach; }
    /// Cut to the usual reach. What that adds, 22 dB down, does a header no harm.
    pulse_shape shortened() const { return {d_roll_off, usual_pulse_reach}; }

    /// At `time` symbols from its centre. Its energy is 1.
    double at(double time) const;
    /// The matched filter's 4 reach() taps at two samples per symbol, delayed by `fraction` of one.
    const float* matched_taps(double fraction) const;

private:
    pulse_shape(double roll_off, int reach);

    double d_roll_off;
    int d_reach;
    std::shared_ptr<const std::vector<float>> d_matched_filters;
};

/// The usual pulses add up to at most 1.6, so this keeps their signal under 0.7.
inline constexpr double transmit_gain = 0.43;

/// The slope of the matched filter's output at a symbol, from the seven symbols around it. For a
/// long pulse, it leaves out a fifth of the slope's power.
inline constexpr std::array<float, 7> slope_taps = {-0.097F, 0.306F,  -0.890F, 0,
                                                    0.890F,  -0.306F, 0.097F};

/// sample_rate / symbol_rate. Throws std::invalid_argument unless it is 2 to 1024.
double samples_per_symbol(double symbol_rate, double sample_rate);
/// The same for a receiver, which takes any rate that holds the signal.
double received_samples_per_symbol(double symbol_rate, double sample_rate, double roll_off);

} // namespace gr::pmod3d
