#pragma once

#include <uhd/exception.hpp>
#include <uhd/types/ranges.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <numeric>
#include <string>

namespace test_device {

/// The master clock, and the sample rates and frequency shifts that hang on it.
///
/// A B210's is automatic until it is set: a power of two times the sample rates, as high as the
/// number of channels allows. It takes that number for 1 until a stream is made.
class master_clock {
public:
    master_clock(double rate, bool is_b210, bool automatic)
        : d_rate(rate), d_is_b210(is_b210), d_automatic(automatic) {}

    double rate() const { return d_rate; }
    void set_automatic(bool automatic) { d_automatic = automatic; }

    /// A shift that no longer fits wraps round, and nothing says so.
    double set_rate(double rate) {
        const std::lock_guard lock(d_mutex);
        if (d_is_b210)
            d_rate = rate;
        for (auto& [dsp, shift] : d_shifts)
            shift = std::remainder(shift, d_rate);
        return d_rate;
    }

    void make_stream_of_two() {
        d_channels = 2;
        adapt();
        if (d_is_b210 && d_rate > highest_b210_rate / d_channels)
            throw uhd::value_error("the master clock is too fast for two channels");
    }

    uhd::meta_range_t sample_rates() const {
        uhd::meta_range_t rates;
        for (int divisor = d_is_b210 ? 512 : 1000; divisor > 0; --divisor)
            rates.push_back(uhd::range_t(d_rate / divisor));
        return rates;
    }

    double set_sample_rate(const std::string& dsp, double wanted) {
        const std::lock_guard lock(d_mutex);
        d_sample_rates[dsp] = wanted;
        adapt();
        d_sample_rates[dsp] = sample_rates().clip(wanted, true);
        return d_sample_rates[dsp];
    }

    uhd::meta_range_t shifts() const { return {-d_rate / 2, d_rate / 2}; }

    double shift(const std::string& dsp) {
        const std::lock_guard lock(d_mutex);
        return d_shifts[dsp];
    }

    double set_shift(const std::string& dsp, double wanted) {
        const std::lock_guard lock(d_mutex);
        d_shifts[dsp] = std::remainder(wanted, d_rate);
        return d_shifts[dsp];
    }

private:
    static constexpr double highest_b210_rate = 61.44e6;

    void adapt() {
        const std::lock_guard lock(d_mutex);
        long long common = 1;
        for (const auto& [dsp, rate] : d_sample_rates)
            common = std::lcm(common, std::llround(rate));
        const double room = highest_b210_rate / d_channels / double(common);
        if (!d_automatic || d_sample_rates.empty() || room < 1)
            return;
        const double factor = std::exp2(std::floor(std::log2(room)));
        set_rate(double(common) * (factor == 2 ? 1 : factor));
    }

    std::recursive_mutex d_mutex;
    double d_rate;
    bool d_is_b210, d_automatic;
    int d_channels = 1;
    std::map<std::string, double> d_sample_rates, d_shifts;
};

} // namespace test_device
