// Which instruction set the kernels run on.
#pragma once

#include <string>
#include <vector>

namespace gr::pmod3d {

/// The targets that both this build and this CPU have, best first.
std::vector<std::string> simd_targets();
std::string simd_target();
/// For the whole process. Meant for tests and benchmarks.
void set_simd_target(const std::string& name);

} // namespace gr::pmod3d
