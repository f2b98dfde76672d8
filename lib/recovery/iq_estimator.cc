// Estimates the receiver's IQ imbalance blindly.
//
// Noise, and any signal with a rotating carrier phase, is circular: the mean of x^2 is 0. An
// imbalance turns x into y = x + image conj(x), for which
//
//     mean(y^2) / mean(|y|^2) = 2 image / (1 + |image|^2)
//
// The estimator measures the left side and solves for the complex coefficient `image`.
#include "recovery/estimator.h"

namespace gr::pmod3d {
namespace {

/// In output samples (two per symbol). This many can measure an image down to -48 dB.
constexpr int64_t enough_samples = 1 << 15;
/// Above this rate, adjacent samples are so strongly correlated that some are skipped.
constexpr double useful_samples_per_symbol = 4;
/// The measured circularity must exceed this many standard deviations of its estimate.
constexpr double significance = 4;
/// Amplitude ratios. An image of -40 dB does no harm, and no real radio has one of -9 dB.
constexpr double least_image = 0.01, largest_image = 0.35;

/// Returns the image coefficient, or 0 unless it is significant and between the limits above.
/// `symbols` is the duration of the samples in symbols.
cdouble image_in(const cfloat* samples, size_t count, size_t stride, double symbols) {
    cdouble total = 0, squares = 0;
    double energy = 0, taken = 0;
    for (size_t i = 0; i < count; i += stride, ++taken) {
        const cdouble x = samples[i];
        total += x;
        squares += times(x, x);
        energy += x.real() * x.real() + x.imag() * x.imag();
    }
    // DC is not circular, so the mean is removed.
    const cdouble circularity =
        (squares - total * total / taken) / (energy - std::norm(total) / taken);
    if (!(std::abs(circularity) > significance * std::sqrt(2 / symbols) &&
          std::abs(circularity) < 1))
        return 0;
    const cdouble image = circularity / (1 + std::sqrt(1 - std::norm(circularity)));
    return std::abs(image) > least_image && std::abs(image) < largest_image ? image : 0;
}

} // namespace

proposals estimate_iq_imbalance(evidence& seen) {
    const input_rate& rate = seen.source.rate();
    const sample_window input = seen.input().last(rate.input_index(enough_samples));
    const auto stride = size_t(std::ceil(rate.samples_per_symbol / useful_samples_per_symbol));
    corrections wanted = seen.current;
    for (int branch = 0; branch < branches; ++branch) {
        const cdouble left = image_in(input.samples.branch(branch), input.size(), stride,
                                      double(input.size()) / rate.samples_per_symbol);
        cdouble& image = wanted.iq_image[branch];
        image = (image + left) / (1.0 + left * std::conj(image));
    }
    return wanted.tune_like(seen.current) ? proposals() : proposals{{wanted}};
}

} // namespace gr::pmod3d
