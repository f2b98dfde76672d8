// The clock for the real-time decisions: whether the receiver keeps up with its radio, whether a
// message reader is stuck, and whether a link or a radio has fallen silent.
//
// It normally runs in real time. A test can stop it or advance it, so that a slow or busy machine
// does not change those decisions. The environment variable PMOD3D_CLOCK_RATE gives the clock's
// rate at the start of a process, in seconds per real second.
#pragma once

#include <chrono>

namespace gr::pmod3d {

struct live_clock {
    using duration = std::chrono::duration<double>;
    using time_point = std::chrono::time_point<live_clock, duration>;

    static time_point now();
    static void set_rate(double rate);
    static void advance(double seconds);
};

} // namespace gr::pmod3d
