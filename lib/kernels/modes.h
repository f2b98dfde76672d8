// Parses and checks the modes and packings of the shipped constellations. The checks throw
// std::invalid_argument.
#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace gr::pmod3d {

/// A frame header identifies a packing by its number in this enum.
enum class packing_kind : uint8_t { paper, optimized, coded };
inline constexpr std::array<const char*, 3> packing_names = {"paper", "optimized", "coded"};

/// The coded packings have four phases, and 2^2 to 2^6 states.
inline constexpr int coded_phase_bits = 2;
inline constexpr int fewest_coded_sphere_bits = 2, most_coded_sphere_bits = 6;

struct mode_size {
    int L, N;
};

void require_mode(int L, int N);
/// Parses a mode of the form "LxN".
mode_size read_mode(const std::string& text);
packing_kind read_packing(const std::string& name);
bool has_packing(mode_size mode, packing_kind packing);
void require_packing(mode_size mode, packing_kind packing);

} // namespace gr::pmod3d
