#include "diagnosis/apparent_signal.h"

#include "dsp/fft.h"
#include "dsp/sums.h"

#include <algorithm>
#include <numeric>

namespace gr::pmod3d {
namespace {

constexpr size_t fewest_samples = 1 << 12, fewest_segments = 32;
/// The symbol-rate line must have this many times the median power of its block of bins, which
/// noise does not reach.
constexpr float least_line = 40;
constexpr size_t block_bins = 128;
/// The range in which the line is searched for, relative to the symbol rate that the spectrum's
/// width suggests.
constexpr double lowest_searched = 0.7, highest_searched = 1.4;

float quantile(std::vector<float> values, double share) {
    const auto place = values.begin() + ptrdiff_t(share * double(values.size()));
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

/// Returns the power spectrum minus its noise floor. A median filter removes DC and spurs.
std::vector<float> excess_spectrum(const dual_samples& samples) {
    const size_t size = next_power_of_two(samples.size() / fewest_segments + 1) / 2;
    const std::vector<float> window = hann_window(size);
    power_spectrum spectrum(size);
    std::vector<float> powers(size), smooth(size), near(9);
    for (int branch = 0; branch < branches; ++branch)
        for (size_t first = 0; first + size <= samples.size(); first += size)
            spectrum.add(&samples.branch(branch)[first], size, window.data(), powers.data());
    for (size_t k = 0; k < size; ++k) {
        for (size_t i = 0; i < near.size(); ++i)
            near[i] = powers[(k + i + size - near.size() / 2) % size];
        smooth[k] = quantile(near, 0.5);
    }
    const float floor = quantile(smooth, 0.125);
    for (float& each : smooth)
        each = std::max(each - floor, 0.0F);
    return smooth;
}

/// Estimates the symbol rate in cycles per sample. For a raised-cosine spectrum, it is the area
/// divided by the height.
double width_of(std::vector<float> excess) {
    std::sort(excess.begin(), excess.end());
    std::vector<float> below(excess.size());
    std::partial_sum(excess.begin(), excess.end(), below.begin());
    const float height =
        excess[std::lower_bound(below.begin(), below.end(), below.back() / 2) - below.begin()];
    const double area = std::accumulate(std::upper_bound(excess.begin(), excess.end(), height / 4),
                                        excess.end(), 0.0);
    return height > 0 ? area / height / double(excess.size()) : 0;
}

double centre_of(const std::vector<float>& excess) {
    cdouble total;
    for (size_t k = 0; k < excess.size(); ++k)
        total += std::polar<double>(excess[k], 2 * pi * double(k) / double(excess.size()));
    return std::arg(total) / (2 * pi);
}

std::optional<double> line_near(const dual_samples& samples, double width) {
    const size_t count = samples.size(), size = next_power_of_two(count);
    std::vector<cfloat> power(count);
    for (size_t i = 0; i < count; ++i)
        power[i] = std::norm(samples.h[i]) + std::norm(samples.v[i]) - 1;
    std::vector<float> lines(size);
    power_spectrum(size).add(power.data(), count, nullptr, lines.data());

    const auto first = size_t(lowest_searched * width * double(size));
    const size_t last = std::min(size_t(highest_searched * width * double(size)), size / 2);
    std::optional<double> found;
    float best = least_line;
    for (size_t begin = first; first > 0 && begin <= last; begin += block_bins) {
        const float* block = &lines[begin];
        const float usual = quantile({block, block + block_bins}, 0.5);
        const float* top = std::max_element(block, block + std::min(block_bins, last + 1 - begin));
        if (*top > best * usual) {
            best = *top / usual;
            found = double(top - lines.data()) / double(size);
        }
    }
    return found;
}

} // namespace

std::optional<apparent_signal> find_apparent_signal(dual_samples excerpt) {
    const size_t count = excerpt.size();
    if (count < fewest_samples)
        return std::nullopt;
    // The samples are freed of DC and scaled to a mean power of 1, so that no squared power
    // overflows.
    float power = 0;
    for (int branch = 0; branch < branches; ++branch) {
        std::vector<cfloat>& its = excerpt.branch(branch);
        const cfloat mean = sum(its.data(), count) / float(count);
        for (cfloat& each : its)
            each -= mean;
        power += power_sum(its.data(), count) / float(count);
    }
    if (!(power > 1e-30F))
        return std::nullopt;
    for (int branch = 0; branch < branches; ++branch)
        for (cfloat& each : excerpt.branch(branch))
            each /= std::sqrt(power);

    const std::vector<float> excess = excess_spectrum(excerpt);
    const std::optional<double> rate = line_near(excerpt, width_of(excess));
    return rate ? std::optional(apparent_signal{*rate, centre_of(excess)}) : std::nullopt;
}

} // namespace gr::pmod3d
