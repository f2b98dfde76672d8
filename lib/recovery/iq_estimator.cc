// The receiver's IQ imbalance. Noise, and any signal whose carrier turns, is circular: the mean of
// x^2 is 0. An imbalance makes it x + image conj(x), whose mean square shows the image.
#include "recovery/estimator.h"

namespace gr::pmod3d {
namespace {

/// In tuned samples. They measure the image down to -48 dB.
constexpr int64_t enough_samples = 1 << 15;
/// Above this rate, neighbouring samples say much the same.
constexpr double useful_samples_per_symbol = 4;
/// In standard deviations.
constexpr double significance = 4;
/// An image of -40 dB does no harm, and one of -9 dB is beyond what a radio has.
constexpr double least_image = 0.01, largest_image = 0.35;

/// 0 unless it stands out from the noise of its estimate.
cdouble image_in(const cfloat* samples, size_t count, size_t stride, double symbols) {
    cdouble total = 0, squares = 0;
    double energy = 0, taken = 0;
    for (size_t i = 0; i < count; i += stride, ++taken) {
        const cdouble x = samples[i];
        total += x;
        squares += times(x, x);
        energy += x.real() * x.real() + x.imag() * x.imag();
    }
    // DC is not circular, so it is left out.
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
