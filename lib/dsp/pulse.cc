#include "dsp/pulse.h"

#include "kernels/algebra.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <stdexcept>

namespace gr::pmod3d {

namespace {

constexpr int fractional_delays = 256;

double root_raised_cosine(double time, double roll_off, int reach) {
    const double t = std::abs(time), edge = 4 * roll_off * t;
    if (t > reach)
        return 0;
    if (t < 1e-9)
        return 1 - roll_off + 4 * roll_off / pi;
    if (std::abs(edge - 1) < 1e-7) // the formula is 0 / 0 here
        return (root_raised_cosine(t - 1e-5, roll_off, reach) +
                root_raised_cosine(t + 1e-5, roll_off, reach)) /
               2;
    return (std::sin(pi * t * (1 - roll_off)) + edge * std::cos(pi * t * (1 + roll_off))) /
           (pi * t * (1 - edge * edge));
}

/// Returns the shortest reach, in symbols, that keeps two errors 42 dB down: the spectrum beyond
/// 1.1 times the bandwidth, and the intersymbol interference.
int reach_for(double roll_off) {
    struct step {
        double least_roll_off;
        int reach;
    };
    constexpr step steps[] = {
        {0.33, usual_pulse_reach}, {0.17, 12}, {0.08, 18}, {least_roll_off, 24}};
    for (const step& each : steps)
        if (roll_off >= each.least_roll_off && roll_off <= default_roll_off)
            return each.reach;
    throw std::invalid_argument("roll_off must be " + show(least_roll_off) + " to " +
                                show(default_roll_off) + ", not " + show(roll_off));
}

/// Returns the table of matched filters for all fractional delays. Tables are cached, because
/// simulations create a receiver for each frame and a table takes milliseconds to compute.
std::shared_ptr<const std::vector<float>> matched_filters(double roll_off, int reach) {
    constexpr size_t most_kept = 16;
    static std::mutex mutex;
    static std::map<std::pair<double, int>, std::shared_ptr<const std::vector<float>>> kept;
    const std::lock_guard lock(mutex);
    if (kept.size() > most_kept)
        kept.clear();
    auto& table = kept[{roll_off, reach}];
    if (table)
        return table;
    std::vector<float> taps;
    for (int row = 0; row <= fractional_delays; ++row) {
        for (int k = 1 - 2 * reach; k <= 2 * reach; ++k) {
            const double time = (k - double(row) / fractional_delays) / 2;
            taps.push_back(float(root_raised_cosine(time, roll_off, reach) / 2));
        }
    }
    table = std::make_shared<const std::vector<float>>(std::move(taps));
    return table;
}

} // namespace

double usual_pulse(double time) {
    return root_raised_cosine(time, default_roll_off, usual_pulse_reach);
}

pulse_shape::pulse_shape() : pulse_shape(default_roll_off) {}

pulse_shape::pulse_shape(double roll_off) : pulse_shape(roll_off, reach_for(roll_off)) {}

pulse_shape::pulse_shape(double roll_off, int reach)
    : d_roll_off(roll_off), d_reach(reach), d_matched_filters(matched_filters(roll_off, reach)) {}

double pulse_shape::at(double time) const { return root_raised_cosine(time, d_roll_off, d_reach); }

const float* pulse_shape::matched_taps(double fraction) const {
    const auto row = size_t(fraction * fractional_delays + 0.5); // NOLINT: it is never negative
    return &(*d_matched_filters)[row * 4 * d_reach];
}

namespace {

double checked_ratio(double symbol_rate, double sample_rate, double least, double most) {
    if (!(symbol_rate > 0) || !std::isfinite(symbol_rate))
        throw std::invalid_argument("symbol_rate must be above 0, not " + show(symbol_rate));
    const double ratio = sample_rate / symbol_rate;
    // A radio's actual rate can differ from the requested one in the last digits.
    constexpr double slack = 1e-5;
    if (!(ratio > least - slack && ratio < most * (1 + slack)))
        throw std::invalid_argument("sample_rate " + show(sample_rate) + " and symbol_rate " +
                                    show(symbol_rate) + " give " + show(ratio) +
                                    " samples per symbol, but the link needs " + show(least) +
                                    " to " + show(most));
    return ratio > 2 - slack ? std::clamp(ratio, 2.0, most) : ratio;
}

} // namespace

double samples_per_symbol(double symbol_rate, double sample_rate) {
    constexpr double most = 1024;
    return checked_ratio(symbol_rate, sample_rate, 2, most);
}

double received_samples_per_symbol(double symbol_rate, double sample_rate, double roll_off) {
    constexpr double most = 100'000;
    return checked_ratio(symbol_rate, sample_rate, 1 + roll_off, most);
}

} // namespace gr::pmod3d
