#include "diagnosis/signal_survey.h"

#include "dsp/copies.h"
#include "dsp/sums.h"

#include <utility>

namespace gr::pmod3d {
namespace {

constexpr size_t excerpt_samples = 1 << 18;
/// A chunk begins a new excerpt if its power is this many times that of the strongest chunk in the
/// stored excerpt.
constexpr double significant_rise = 1.25;
/// The power of a shorter chunk varies that much by chance, so its energy is averaged over this
/// many samples.
constexpr size_t significant_samples = 256;
/// Outside the excerpts, clipping is checked in the first look_samples of every look_period
/// samples.
constexpr uint64_t look_samples = 1 << 12, look_period = 1 << 19;
/// If this fraction of the values is unusable, the sample format is probably wrong, and the levels
/// of the other values say nothing about the signal.
constexpr double share_of_wrong_format = 0.01;
constexpr double dead_channel_db = 30;

std::string channel(int branch) { return branch == 0 ? "channel H" : "channel V"; }

} // namespace

void signal_survey::add(dual_view samples, size_t count, bool is_decoding) {
    if (!is_decoding)
        capture(samples, count, measure(samples, count));
    const bool is_capturing = !is_decoding && d_open.samples.size() > 0;
    if (is_capturing || d_added < excerpt_samples / 4 || d_added % look_period < look_samples)
        for (int branch = 0; branch < branches; ++branch)
            d_clipping[branch].add(samples.branch(branch), count);
    d_added += count;
}

/// Returns the energy of both channels.
double signal_survey::measure(dual_view samples, size_t count) {
    d_measured += count;
    double total = 0;
    for (int branch = 0; branch < branches; ++branch) {
        double energy = power_sum(samples.branch(branch), count);
        if (!(energy < largest_usable * largest_usable)) {
            const auto* values = reinterpret_cast<const float*>(samples.branch(branch));
            energy = 0;
            for (size_t i = 0; i < 2 * count; ++i) {
                const bool is_usable = std::abs(values[i]) < largest_usable;
                energy += is_usable ? values[i] * values[i] : 0;
                d_unusable_values += is_usable ? 0 : 1;
            }
        }
        d_energy[branch] += energy;
        total += energy;
    }
    return total;
}

void signal_survey::capture(dual_view samples, size_t count, double energy) {
    const double power = energy / double(std::max(count, significant_samples));
    const size_t size = d_open.samples.size();
    if (size == 0 && !(power > significant_rise * d_kept.top_power))
        return;
    d_open.samples.resize(size + count);
    for (int branch = 0; branch < branches; ++branch)
        copy_usable(samples.branch(branch), count, &d_open.samples.branch(branch)[size]);
    d_open.energy += energy;
    d_open.top_power = std::max(d_open.top_power, power);
    if (size + count < excerpt_samples)
        return;
    if (d_open.energy > d_kept.energy)
        d_kept = std::move(d_open);
    d_open = {};
}

problem_list signal_survey::clipping() const {
    problem_list found;
    for (int branch = 0; branch < branches; ++branch)
        if (const double share = d_clipping[branch].share(); share > 0)
            found.push_back(
                worded(channel(branch) + " is clipping, in %.1f%% of its values: lower the gain",
                       100 * share));
    return found;
}

problem signal_survey::not_numbers(const char* advice) const {
    return worded("%.1f%% of the values are NaN, infinite or huge%s",
                  100 * double(d_unusable_values) / double(4 * d_measured), advice);
}

std::optional<problem> signal_survey::emptiness() const {
    if (d_added == 0)
        return worded("there were no samples");
    if (double(d_unusable_values) >= share_of_wrong_format * double(4 * d_measured))
        return not_numbers(": is the format right?");
    if (d_energy[0] + d_energy[1] == 0)
        return worded("no signal: both channels are silent");
    return std::nullopt;
}

double signal_survey::level_db(int branch) const {
    return 10 * std::log10(d_energy[branch] / double(d_measured) + 1e-30);
}

double signal_survey::share_at_peak(int branch) const {
    constexpr size_t fewest_values = 1000;
    const std::vector<cfloat>& samples = loudest().samples.branch(branch);
    const auto* first = reinterpret_cast<const float*>(samples.data());
    const float* end = first + 2 * samples.size();
    if (size_t(end - first) < fewest_values)
        return 0;
    const auto [low, high] = std::minmax_element(first, end);
    const float near_peak = 0.98F * std::max(-*low, *high);
    const auto is_near = [&](float value) { return std::abs(value) > near_peak; };
    return double(std::count_if(first, end, is_near)) / double(end - first);
}

problem_list signal_survey::level_problems() const {
    problem_list found;
    if (d_unusable_values > 0)
        found.push_back(not_numbers(""));
    for (int branch = 0; branch < branches; ++branch) {
        // A sinusoid spends 13% of its time near its peak, so the message also names a tone as a
        // possible cause.
        const double share = share_at_peak(branch);
        if (level_db(branch) < level_db(1 - branch) - dead_channel_db)
            found.push_back(worded(channel(branch) + " is dead: it is over 30 dB under the other"));
        else if (share > 0.01 && d_clipping[branch].share() == 0)
            found.push_back(
                worded(channel(branch) + " peaks %.0f%% of the time: clipping, or a bare tone",
                       100 * share));
    }
    return found;
}

const std::optional<apparent_signal>& signal_survey::apparent() {
    if (d_apparent.first != loudest().energy)
        d_apparent = {loudest().energy, find_apparent_signal(loudest().samples)};
    return d_apparent.second;
}

} // namespace gr::pmod3d
