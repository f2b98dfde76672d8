// Checks on the names of constellations. They throw std::invalid_argument.
#pragma once

#include <string>

namespace gr::pmod3d {

void require_mode(int L, int N);
void require_packing(const std::string& packing);

} // namespace gr::pmod3d
