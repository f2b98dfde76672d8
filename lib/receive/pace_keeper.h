// Tells a live receiver how much effort it can spend on each frame, from how far it lags behind its
// radio.
//
// The buffers of the radio's driver are not visible, so the lag is estimated as the processing time
// minus the duration of the processed signal. Once the effort has been reduced, it stays reduced
// until the receiver has caught up. The estimate is then reset, so its small errors never
// accumulate.
#pragma once

#include <cstdint>

namespace gr::pmod3d {

/// The effort per frame. `thorough` allows every retry, `hurried` gives each frame one short
/// decoding attempt, and `skipping` counts frames without decoding them.
enum class pace : uint8_t { thorough, hurried, skipping };

class pace_keeper {
public:
    /// Records that the receiver took `busy_seconds` of real time to process `signal_seconds` of
    /// signal.
    void note_work(double busy_seconds, double signal_seconds);
    /// Resets the lag to 0 and the pace to `thorough`. Call it when every GNU Radio buffer between
    /// the radio and the receiver is under a quarter full, which shows that the receiver has caught
    /// up.
    void note_caught_up() { *this = {}; }

    pace current_pace() const { return d_pace; }

private:
    double d_seconds_behind = 0;
    pace d_pace = pace::thorough;
};

} // namespace gr::pmod3d
