// A radio's time. On a networked radio each reading is a round trip that holds Python's lock, so it
// is read rarely, and counted on by the computer's clock in between.
#pragma once

#include <chrono>
#include <functional>
#include <optional>

namespace gr::pmod3d {

class radio_clock {
public:
    /// `read` gives seconds, and throws if the radio does not answer.
    explicit radio_clock(std::function<double()> read) : d_read(std::move(read)) {}

    void forget() { d_read_at.reset(); }

    /// What the radio said at most `age` seconds ago.
    double read_within(double age) {
        if (!d_read_at || seconds_since_reading() > age) {
            d_reading = d_read();
            d_read_at = clock::now();
        }
        return d_reading;
    }

    /// Two clocks that are 100 ppm apart stay within 25 µs of each other between the readings.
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
