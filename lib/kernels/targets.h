// Reports and selects the SIMD instruction set (Highway's "target") on which the kernels run.
#pragma once

#include <string>
#include <vector>

namespace gr::pmod3d {

/// The targets that both this build and this CPU have, best first.
std::vector<std::string> simd_targets();
std::string simd_target();
/// Selects the target for the whole process. It is meant for tests and benchmarks.
void set_simd_target(const std::string& name);

} // namespace gr::pmod3d
