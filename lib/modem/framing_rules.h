// What a framer takes, as a block and on arrays.
#pragma once

#include "frame/frame_format.h"

namespace gr::pmod3d {

/// The receiver measures the SNR on the pilots, which have an energy of 1. Symbols with a lower
/// mean energy than this would have many errors on a link that it reports as good.
inline constexpr float weak_symbol_energy = 0.1F;

// These throw std::invalid_argument.
size_t checked_frame_symbols(int symbols);
frame_format format_for_symbols(const std::string& pilots);

/// The warning for symbols of this mean energy, which is under weak_symbol_energy.
std::string weak_symbols_warning(double energy);

} // namespace gr::pmod3d
