// The checks on a framer's settings and symbols, which the block and the array function share.
#pragma once

#include "frame/frame_format.h"

namespace gr::pmod3d {

/// The receiver measures the SNR on the pilots, which have unit energy. Symbols whose mean energy
/// is below this limit would have many errors on a link that the receiver reports as good.
inline constexpr float weak_symbol_energy = 0.1F;

// These throw std::invalid_argument.
size_t checked_frame_symbols(int symbols);
frame_format format_for_symbols(const std::string& pilots);

/// Returns the warning for symbols whose mean `energy` is below weak_symbol_energy.
std::string weak_symbols_warning(double energy);

} // namespace gr::pmod3d
