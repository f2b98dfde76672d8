#include "recovery/band_spectrum.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// The resolution is fine enough that a few spurs leave most of a signal's bins unaffected.
constexpr double bins_a_symbol_rate = 64;
constexpr size_t most_peaks = 6;
/// The smallest power ratio of a peak to the weaker of its two flanks. Noise hardly ever reaches
/// this ratio, and the shortest frame reaches it from an Es/N0 of 6 dB.
constexpr float least_rise = 1.25F;

// These distances are in symbol rates. The flanks are the bands just outside a signal, one on each
// side.
constexpr double search_step = 0.125, peak_half_width = 0.4;
constexpr double flank_distance = 0.8, flank_half_width = 0.15;
constexpr double peak_spacing = 0.5;

} // namespace

band_spectrum::band_spectrum(double samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol),
      d_spectrum(next_power_of_two(size_t(bins_a_symbol_rate * samples_per_symbol))),
      d_window(hann_window(d_spectrum.size())), d_older{std::vector<float>(d_spectrum.size())},
      d_newer(d_older) {}

void band_spectrum::add_block(const sample_window& block) {
    const size_t size = d_spectrum.size();
    std::swap(d_older, d_newer);
    d_newer = {std::vector<float>(size), block.size() / size};
    for (int branch = 0; branch < branches; ++branch)
        for (size_t k = 0; k < d_newer.transforms; ++k)
            d_spectrum.add(block.samples.branch(branch) + k * size, size, d_window.data(),
                           d_newer.bins.data());
}

float band_spectrum::median_around(double offset, double symbol_rates, double half_width) const {
    const size_t size = d_spectrum.size();
    const auto bin_at = [&](double away) {
        return std::llround((offset + (symbol_rates + away) / d_samples_per_symbol) * double(size));
    };
    // Rounding the FFT size up to a power of two at most doubles the bins per symbol rate.
    std::array<float, size_t(2 * 2 * peak_half_width * bins_a_symbol_rate) + 3> bins{};
    size_t count = 0;
    for (int64_t bin = bin_at(-half_width), last = bin_at(half_width); bin <= last; ++bin) {
        const size_t wrapped_bin = size_t(bin) & (size - 1);
        bins[count++] = d_older.bins[wrapped_bin] + d_newer.bins[wrapped_bin];
    }
    std::nth_element(bins.begin(), bins.begin() + count / 2, bins.begin() + count);
    return bins[count / 2];
}

float band_spectrum::level(double offset) const {
    const size_t transforms = std::max<size_t>(d_older.transforms + d_newer.transforms, 1);
    return median_around(offset, 0, peak_half_width) / float(transforms);
}

double band_spectrum::distance(double offset, double other) const {
    return std::abs(std::remainder(offset - other, 1)) * d_samples_per_symbol;
}

bool band_spectrum::are_near(double offset, double other) const {
    return distance(offset, other) < peak_spacing;
}

std::vector<spectral_peak> band_spectrum::peaks() const {
    const auto steps = int(d_samples_per_symbol / search_step);
    std::vector<spectral_peak> all;
    for (int step = 0; step < steps; ++step) {
        const double offset = std::remainder(double(step) / steps, 1);
        const auto lower_side = [&](double away, double half_width) {
            return std::min(median_around(offset, -away, half_width),
                            median_around(offset, away, half_width));
        };
        // The weaker half of the peak sets its level. Otherwise an offset at the edge of a strong
        // signal would score as well as the signal's centre.
        const float top = lower_side(peak_half_width / 2, peak_half_width / 2);
        const float flank = lower_side(flank_distance, flank_half_width);
        if (top > least_rise * flank)
            all.push_back({offset, top / float(d_older.transforms + d_newer.transforms)});
    }
    // Peaks are ranked by level, not by their ratio to the flank. Where the rest of the band is
    // silent, that ratio is unbounded at any edge.
    std::stable_sort(all.begin(), all.end(), [](auto a, auto b) { return a.level > b.level; });

    std::vector<spectral_peak> chosen;
    for (const spectral_peak& each : all) {
        const auto is_near = [&](const spectral_peak& other) {
            return are_near(each.offset, other.offset);
        };
        if (chosen.size() < most_peaks && std::none_of(chosen.begin(), chosen.end(), is_near))
            chosen.push_back(each);
    }
    return chosen;
}

} // namespace gr::pmod3d
