// Tells a live receiver how much it may spend, from how far it has fallen behind its radio.
//
// It goes by the clock, since it cannot see the buffers of the radio's driver. Once it has cut
// back, it stays so until it has caught up, so that small errors in its reckoning never add up.
#pragma once

#include <cstdint>

namespace gr::pmod3d {

enum class pace : uint8_t { thorough, hurried, skipping };

class pace_keeper {
public:
    /// It has taken `busy_seconds` to get through `signal_seconds` of the stream.
    void note_work(double busy_seconds, double signal_seconds);
    /// Few samples are waiting.
    void note_caught_up() { *this = {}; }

    pace current_pace() const { return d_pace; }

private:
    double d_seconds_behind = 0;
    pace d_pace = pace::thorough;
};

} // namespace gr::pmod3d
