#include "kernels/modes.h"

#include <sstream>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

bool is_power_of_two(int value) { return value > 0 && (value & (value - 1)) == 0; }

std::string name_of(mode_size mode) {
    return "mode " + std::to_string(mode.L) + "x" + std::to_string(mode.N);
}

} // namespace

void require_mode(int L, int N) {
    const std::string mode = name_of({L, N});
    if (L < 2 || !is_power_of_two(L))
        throw std::invalid_argument(mode + " is impossible: L must be a power of two, at least 2");
    if (!is_power_of_two(N))
        throw std::invalid_argument(mode + " is impossible: N must be a power of two, at least 1");
    if (L > 256 / N)
        throw std::invalid_argument(mode + " is impossible: L*N must be at most 256");
}

mode_size read_mode(const std::string& text) {
    std::istringstream parts(text);
    mode_size mode{};
    char cross = 0, extra = 0;
    if (!(parts >> mode.L >> cross >> mode.N) || (cross != 'x' && cross != 'X') || parts >> extra)
        throw std::invalid_argument("a mode is written LxN, such as 4x8, not '" + text + "'");
    require_mode(mode.L, mode.N);
    return mode;
}

packing_kind read_packing(const std::string& name) {
    if (name == "optimised")
        return packing_kind::optimized;
    for (size_t number = 0; number < packing_names.size(); ++number)
        if (name == packing_names[number])
            return packing_kind(number);
    throw std::invalid_argument("packing must be 'paper', 'optimized' or 'coded', not '" + name +
                                "'");
}

bool has_packing(mode_size mode, packing_kind packing) {
    return packing != packing_kind::coded ||
           (mode.N == 1 << coded_phase_bits && mode.L >= 1 << fewest_coded_sphere_bits &&
            mode.L <= 1 << most_coded_sphere_bits);
}

void require_packing(mode_size mode, packing_kind packing) {
    if (!has_packing(mode, packing))
        throw std::invalid_argument(name_of(mode) +
                                    " has no coded packing: choose 4x4, 8x4, 16x4, 32x4 or 64x4");
}

} // namespace gr::pmod3d
