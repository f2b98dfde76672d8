// The names of the shipped constellations. The checks throw std::invalid_argument.
#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace gr::pmod3d {

/// A header names a packing by its number here.
enum class packing_kind : uint8_t { paper, optimized, coded };
inline constexpr std::array<const char*, 3> packing_names = {"paper", "optimized", "coded"};

/// The coded packings have four phases, and these numbers of states.
inline constexpr int coded_phase_bits = 2;
inline constexpr int fewest_coded_sphere_bits = 2, most_coded_sphere_bits = 6;

struct mode_size {
    int L, N;
};

void require_mode(int L, int N);
/// From "LxN".
mode_size read_mode(const std::string& text);
packing_kind read_packing(const std::string& name);
bool has_packing(mode_size mode, packing_kind packing);
void require_packing(mode_size mode, packing_kind packing);

} // namespace gr::pmod3d
