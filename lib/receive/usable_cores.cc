#include "receive/usable_cores.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace gr::pmod3d {
namespace {

int cores_by_affinity() {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return int(std::thread::hardware_concurrency());
}

/// Returns the CPU quota of the control group in `folder`, in cores, or infinity if it has none.
/// Version 2 of control groups stores the quota and its period in one file, and version 1 in two.
double quota_in(const std::string& folder) {
    double quota = 0, period = 0;
    if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
        std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
        std::ifstream(folder + "/cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? quota / period : INFINITY;
}

/// Returns the smallest quota, in cores, of the process's control group and all its ancestors.
double cores_by_quota(const std::string& root) {
    const std::string groups = root + "/sys/fs/cgroup";
    double least = std::min(quota_in(groups), quota_in(groups + "/cpu"));
    std::ifstream memberships(root + "/proc/self/cgroup");
    const std::string unified = "0::";
    for (std::string line; std::getline(memberships, line);)
        if (line.rfind(unified + "/", 0) == 0)
            for (line.erase(0, unified.size()); !line.empty(); line.erase(line.rfind('/')))
                least = std::min(least, quota_in(groups + line));
    return least;
}

} // namespace

int usable_cores(const std::string& root) {
    return std::max(int(std::min<double>(cores_by_affinity(), std::ceil(cores_by_quota(root)))), 1);
}

} // namespace gr::pmod3d
