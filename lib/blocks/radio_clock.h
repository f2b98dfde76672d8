// Estimates a radio's time. On a networked radio, each reading is a round trip that holds Python's
// GIL. So the radio's clock is read rarely, and the computer's clock extrapolates in between.
#pragma once

#include <chrono>
#include <functional>
#include <optional>

namespace gr::pmod3d {

class radio_clock {
public:
    /// `read` returns the radio's time in seconds, and throws if the radio does not answer.
    explicit radio_clock(std::function<double()> read) : d_read(std::move(read)) {}

    void forget() { d_read_at.reset(); }

    /// Returns a reading that is at most `age` seconds old, and asks the radio only if needed.
    double read_within(double age) {
        if (!d_read_at || seconds_since_reading() > age) {
            d_reading = d_read();
            d_read_at = clock::now();
        }
        return d_reading;
    }

    /// Returns the radio's present time, extrapolated from the last reading. If the two clocks
    /// differ by 100 ppm, the error stays within 25 µs.
    double estimate() {
        constexpr double seconds_between_readings = 0.25;
        const double reading = read_within(seconds_between_readings);
        return reading + seconds_since_reading();
    }

private:
    using clock = std::chrono::steady_clock;

    double seconds_since_reading() const {
        const clock::time_point now = clock::now();
        return std::chrono::duration<double>(now - d_read_at.value_or(now)).count();
    }

    std::function<double()> d_read;
    double d_reading = 0;
    std::optional<clock::time_point> d_read_at;
};

} // namespace gr::pmod3d
