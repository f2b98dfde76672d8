// The root-raised-cosine pulse and the rates that the link accepts.
#pragma once

#include <array>

namespace gr::pmod3d {

inline constexpr double roll_off = 0.35;
/// The pulse is cut this many symbols either side of its centre.
inline constexpr int pulse_reach = 6;

/// The pulse at `time` symbols from its centre. Its energy is 1.
double pulse(double time);

/// Pulses a symbol apart add up to at most 1.6, so this keeps every signal under 0.7.
inline constexpr double transmit_gain = 0.43;

/// The slope of the matched filter's output at a symbol, from the seven symbols around it.
inline constexpr std::array<float, 7> slope_taps = {-0.097F, 0.306F,  -0.890F, 0,
                                                    0.890F,  -0.306F, 0.097F};

/// sample_rate / symbol_rate. Throws std::invalid_argument unless it is 2 to 1024.
double samples_per_symbol(double symbol_rate, double sample_rate);

} // namespace gr::pmod3d
