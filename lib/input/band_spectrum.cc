#include "input/band_spectrum.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// Fine enough that a few spurs leave most of a signal's bins alone.
constexpr double bins_a_symbol_rate = 64;
constexpr size_t most_humps = 6;

// In symbol rates.
constexpr double search_step = 0.125, hump_half_width = 0.4;
constexpr double flank_distance = 0.8, flank_half_width = 0.15;
constexpr double hump_spacing = 0.5;

} // namespace

band_spectrum::band_spectrum(double samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol),
      d_spectrum(next_power_of_two(size_t(bins_a_symbol_rate * samples_per_symbol))),
      d_window(hann_window(d_spectrum.size())), d_older{std::vector<float>(d_spectrum.size())},
      d_newer(d_older) {}

void band_spectrum::measure(const sample_window& block) {
    const size_t size = d_spectrum.size();
    d_newer = {std::vector<float>(size), block.size() / size};
    for (int branch = 0; branch < branches; ++branch)
        for (size_t k = 0; k < d_newer.transforms; ++k)
            d_spectrum.add(block.samples.branch(branch) + k * size, size, d_window.data(),
                           d_newer.bins.data());
}

void band_spectrum::move_on(bool is_unbroken) {
    d_older = is_unbroken ? d_newer : block_powers{std::vector<float>(d_spectrum.size())};
}

float band_spectrum::median_around(double offset, double symbol_rates, double half_width) const {
    const size_t size = d_spectrum.size();
    const auto bin_at = [&](double away) {
        return std::llround((offset + (symbol_rates + away) / d_samples_per_symbol) * double(size));
    };
    // A power of two is at most twice what was asked for.
    std::array<float, size_t(2 * 2 * hump_half_width * bins_a_symbol_rate) + 3> bins{};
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
    return median_around(offset, 0, hump_half_width) / float(transforms);
}

double band_spectrum::distance(double offset, double other) const {
    return std::abs(std::remainder(offset - other, 1)) * d_samples_per_symbol;
}

bool band_spectrum::are_near(double offset, double other) const {
    return distance(offset, other) < hump_spacing;
}

std::vector<hump> band_spectrum::humps(float least_rise,
                                       const std::function<bool(double)>& is_wanted) const {
    const auto steps = int(d_samples_per_symbol / search_step);
    std::vector<hump> all;
    for (int step = 0; step < steps; ++step) {
        const double offset = std::remainder(double(step) / steps, 1);
        if (is_wanted && !is_wanted(offset))
            continue;
        const auto lower_side = [&](double away, double half_width) {
            return std::min(median_around(offset, -away, half_width),
                            median_around(offset, away, half_width));
        };
        // The lower half counts, or a place beside a strong signal would do as well as its middle.
        const float top = lower_side(hump_half_width / 2, hump_half_width / 2);
        const float flank = lower_side(flank_distance, flank_half_width);
        if (top > least_rise * flank)
            all.push_back({offset, top / (flank + 1e-30F)});
    }
    std::stable_sort(all.begin(), all.end(), [](auto a, auto b) { return a.rise > b.rise; });

    std::vector<hump> chosen;
    for (const hump& each : all) {
        const auto is_near = [&](const hump& other) { return are_near(each.offset, other.offset); };
        if (chosen.size() < most_humps && std::none_of(chosen.begin(), chosen.end(), is_near))
            chosen.push_back(each);
    }
    return chosen;
}

} // namespace gr::pmod3d
