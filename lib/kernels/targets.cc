#include "kernels/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/targets.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include <stdexcept>

namespace gr::pmod3d::HWY_NAMESPACE {
int64_t running_target() { return HWY_TARGET; }
} // namespace gr::pmod3d::HWY_NAMESPACE

#if HWY_ONCE
namespace gr::pmod3d {
namespace {

const std::vector<int64_t>& usable_targets() {
    // The list is read only once, because after a target is forced, Highway reports only that one.
    static const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

std::string name_of(int64_t target) {
    const std::string name = hwy::TargetName(target);
    return name == "AVX3" ? "AVX-512" : name;
}

} // namespace

HWY_EXPORT(running_target);

std::vector<std::string> simd_targets() {
    std::vector<std::string> names;
    for (const int64_t target : usable_targets())
        names.push_back(name_of(target));
    return names;
}

std::string simd_target() { return name_of(HWY_DYNAMIC_DISPATCH(running_target)()); }

void set_simd_target(const std::string& name) {
    std::string choices;
    for (const int64_t target : usable_targets()) {
        if (name_of(target) == name) {
            hwy::SetSupportedTargetsForTest(target);
            hwy::GetChosenTarget().Update(target);
            return;
        }
        choices += (choices.empty() ? "" : ", ") + name_of(target);
    }
    throw std::invalid_argument("SIMD target '" + name + "' does not run here; choose from " +
                                choices);
}

} // namespace gr::pmod3d
#endif
