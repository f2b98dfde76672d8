// Tells a live receiver how much it may spend, from how far it has fallen behind its radio.
//
// It goes by the clock, since it cannot see the buffers of the radio and its driver.
#pragma once

#include <cstdint>

namespace gr::pmod3d {

enum class pace : uint8_t { thorough, hurried, skipping };

class pace_keeper {
public:
    /// It has taken `busy_seconds` to get through `signal_seconds` of the stream.
    void note_work(double busy_seconds, double signal_seconds);
    /// Few samples are waiting.
    void note_caught_up() { d_seconds_behind = 0; }

    pace advice() const;

private:
    double d_seconds_behind = 0;
};

} // namespace gr::pmod3d
