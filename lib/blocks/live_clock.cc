#include "blocks/live_clock.h"

#include <cstdlib>
#include <mutex>

namespace gr::pmod3d {
namespace {

double real_seconds() {
    return live_clock::duration(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double rate_at_start() {
    const char* const text = std::getenv("PMOD3D_CLOCK_RATE");
    return text && *text ? std::strtod(text, nullptr) : 1;
}

std::mutex clock_mutex;
/// The clock reads clock_offset + clock_rate * real_seconds().
double clock_rate = rate_at_start(), clock_offset = 0;

} // namespace

live_clock::time_point live_clock::now() {
    const std::lock_guard lock(clock_mutex);
    return time_point(duration(clock_offset + clock_rate * real_seconds()));
}

void live_clock::set_rate(double rate) {
    const std::lock_guard lock(clock_mutex);
    clock_offset += (clock_rate - rate) * real_seconds();
    clock_rate = rate;
}

void live_clock::advance(double seconds) {
    const std::lock_guard lock(clock_mutex);
    clock_offset += seconds;
}

} // namespace gr::pmod3d
