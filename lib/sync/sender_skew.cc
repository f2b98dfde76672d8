#include "sync/sender_skew.h"

#include "dsp/copies.h"
#include "dsp/pulse.h"
#include "dsp/rotation.h"
#include "sync/flat_fit.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr int64_t reach = longest_sender_skew + 2;
/// In samples. A smaller skew is better left to the equaliser.
constexpr double least_skew = 1.5;
/// A polarization with less than this fraction of the other's correlation is absent, not delayed.
constexpr double least_strength = 0.03;

/// Returns the first `count` samples of the training's waveform. Each polarization starts at its
/// own sample in `starts`, and the carrier offset is `frequency` radians per symbol.
dual_samples waveform(const dual_samples& training, const std::array<double, 2>& starts,
                      double frequency, size_t count) {
    constexpr int64_t half = 2 * int64_t(usual_pulse_reach);
    dual_samples out;
    out.resize(count);
    for (int branch = 0; branch < branches; ++branch) {
        const auto whole = int64_t(std::floor(starts[branch]));
        for (int64_t k = -half; k <= half; ++k) {
            const auto tap = float(usual_pulse((double(whole + k) - starts[branch]) / 2));
            for (size_t n = 0; n < training.size(); ++n)
                if (const auto at = size_t(whole + k + 2 * int64_t(n)); at < count)
                    out.branch(branch)[at] += tap * training.branch(branch)[n];
        }
    }
    std::vector<float> angles(count);
    for (size_t i = 0; i < count; ++i)
        angles[i] = float(frequency * double(i) / 2);
    rotate(angles.data(), out.h.data(), out.v.data(), count, out.h.data(), out.v.data());
    return out;
}

struct arrival {
    double time, strength;
};

arrival peak_of(const std::vector<double>& strengths) {
    const auto peak = std::max_element(strengths.begin() + 1, strengths.end() - 1);
    const double bend = 2 * *peak - *(peak - 1) - *(peak + 1);
    const double fraction = bend > 0 ? (*(peak + 1) - *(peak - 1)) / (2 * bend) : 0;
    return {double(peak - strengths.begin()) + std::clamp(fraction, -0.5, 0.5), *peak};
}

/// Returns the arrival time and the strength of each transmitted polarization. The times are in
/// samples, from 0 to 2 * reach.
std::array<arrival, 2> find_arrivals(dual_view samples, const dual_samples& expected) {
    std::array<std::vector<double>, 2> strengths;
    for (int64_t shift = 0; shift <= 2 * reach; ++shift) {
        const auto [hh, hv, vh, vv] = cross_moment(samples + shift, expected, expected.size());
        strengths[0].push_back(std::norm(hh) + std::norm(vh));
        strengths[1].push_back(std::norm(hv) + std::norm(vv));
    }
    return {peak_of(strengths[0]), peak_of(strengths[1])};
}

void advance_v(dual_samples& samples, const matrix2& channel, int64_t shift) {
    const size_t count = samples.size();
    dual_samples parted;
    parted.resize(count + 2 * std::abs(shift));
    const auto margin = size_t(std::abs(shift));
    transform(scaled(adjugate(channel), 1.0 / determinant(channel)), samples, count,
              &parted.h[margin], &parted.v[margin]);
    const dual_view aligned(&parted.h[margin], &parted.v[margin + shift]);
    transform(channel, aligned, count, samples.h.data(), samples.v.data());
    for (int branch = 0; branch < branches; ++branch)
        copy_usable(samples.branch(branch).data(), count, samples.branch(branch).data());
}

} // namespace

bool is_skewed_at_sender(const sample_window& window, const dual_samples& training,
                         const frame_lock& lock) {
    // Unless H and V mix by more than this fraction, a skew at either end explains the samples
    // equally well.
    constexpr double significant_share = 0.03;
    const int64_t first = int64_t(lock.start) - reach;
    const size_t length = 2 * training.size();
    if (first < window.begin || first + 2 * reach + int64_t(length) > window.end)
        return false;
    const dual_samples expected = waveform(training, {0, 0}, lock.frequency, length);
    // The largest correlation energy at any single arrival time, for each transmitted polarization
    // and for each receive branch.
    std::array<double, 2> by_sent{}, by_branch{};
    for (int64_t shift = 0; shift <= 2 * reach; ++shift) {
        const matrix2 found = cross_moment(window.from(first + shift), expected, length);
        for (size_t k = 0; k < 2; ++k) {
            by_sent[k] = std::max(by_sent[k], std::norm(found[k]) + std::norm(found[2 + k]));
            by_branch[k] =
                std::max(by_branch[k], std::norm(found[2 * k]) + std::norm(found[2 * k + 1]));
        }
    }
    return by_sent[0] + by_sent[1] > (1 + significant_share) * (by_branch[0] + by_branch[1]);
}

double remove_sender_skew(dual_samples& samples, int64_t first, const dual_samples& training,
                          frame_lock& lock) {
    const int64_t searched_from = int64_t(lock.start) - reach - first;
    const size_t length = 2 * training.size();
    if (searched_from < 0 || searched_from + 2 * reach + length > samples.size())
        return 0;
    const dual_view searched = dual_view(samples) + searched_from;
    const auto [h, v] = find_arrivals(searched, waveform(training, {0, 0}, lock.frequency, length));
    const double skew = v.time - h.time;
    const auto [weaker, stronger] = std::minmax(h.strength, v.strength);
    if (!(std::abs(skew) > least_skew && weaker > least_strength * stronger))
        return 0;

    // The fit uses only the samples before either polarization reaches its payload.
    const size_t known = length + size_t(std::min(h.time, v.time)) - usual_pulse_reach;
    const dual_samples expected = waveform(training, {h.time, v.time}, lock.frequency, known);
    const matrix2 channel = fit_flat(searched, expected, known).channel;
    if (!(std::abs(determinant(channel)) > least_strength * energy(channel)))
        return 0;
    const double shift = std::round(skew);
    advance_v(samples, channel, int64_t(shift));
    lock.start = double(first + searched_from) + h.time + (skew - shift) / 2;
    return skew / 2;
}

} // namespace gr::pmod3d
