#include "dsp/fft.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// Decimation in frequency, on separate real and imaginary parts so that it vectorises.
void butterflies(float* __restrict low_re, float* __restrict low_im, float* __restrict high_re,
                 float* __restrict high_im, const float* twiddle_re, const float* twiddle_im,
                 size_t half) {
    for (size_t k = 0; k < half; ++k) {
        const float difference_re = low_re[k] - high_re[k];
        const float difference_im = low_im[k] - high_im[k];
        low_re[k] += high_re[k];
        low_im[k] += high_im[k];
        high_re[k] = difference_re * twiddle_re[k] - difference_im * twiddle_im[k];
        high_im[k] = difference_re * twiddle_im[k] + difference_im * twiddle_re[k];
    }
}

/// Runs the last two stages, whose twiddle factors are 1 and -j, and returns the four bins' powers.
std::array<float, 4> powers_of_four(const float* re, const float* im) {
    const cfloat even_sum(re[0] + re[2], im[0] + im[2]);
    const cfloat odd_sum(re[1] + re[3], im[1] + im[3]);
    const cfloat even_difference(re[0] - re[2], im[0] - im[2]);
    const cfloat rotated_odd_difference(im[1] - im[3], re[3] - re[1]);
    return {std::norm(even_sum + odd_sum), std::norm(even_sum - odd_sum),
            std::norm(even_difference + rotated_odd_difference),
            std::norm(even_difference - rotated_odd_difference)};
}

} // namespace

std::vector<float> hann_window(size_t size) {
    std::vector<float> window(size);
    for (size_t i = 0; i < size; ++i)
        window[i] = float(1 - std::cos(2 * pi * double(i) / double(size)));
    return window;
}

size_t next_power_of_two(size_t count) {
    size_t power = 1;
    while (power < count)
        power *= 2;
    return power;
}

power_spectrum::power_spectrum(size_t size)
    : d_twiddle_re(size), d_twiddle_im(size), d_reversed(size), d_re(size), d_im(size) {
    for (size_t half = 1; half < size; half *= 2) {
        const cdouble step = std::polar(1.0, -pi / double(half));
        cdouble twiddle = 1;
        for (size_t k = 0; k < half; ++k) {
            d_twiddle_re[half + k] = float(twiddle.real());
            d_twiddle_im[half + k] = float(twiddle.imag());
            twiddle = times(twiddle, step);
        }
    }
    for (size_t k = 1; k < size; ++k)
        d_reversed[k] = uint32_t(d_reversed[k / 2] / 2 + (k % 2) * (size / 2));
}

void power_spectrum::add(const cfloat* samples, size_t count, const float* window, float* powers) {
    float* re = d_re.data();
    float* im = d_im.data();
    for (size_t i = 0; i < count; ++i) {
        const float weight = window ? window[i] : 1;
        re[i] = weight * samples[i].real();
        im[i] = weight * samples[i].imag();
    }
    std::fill(re + count, re + size(), 0.0F);
    std::fill(im + count, im + size(), 0.0F);

    for (size_t half = size() / 2; half >= 4; half /= 2)
        for (size_t low = 0; low < size(); low += 2 * half)
            butterflies(re + low, im + low, re + low + half, im + low + half, &d_twiddle_re[half],
                        &d_twiddle_im[half], half);
    for (size_t first = 0; first < size(); first += 4) {
        const std::array<float, 4> four = powers_of_four(re + first, im + first);
        for (size_t k = 0; k < four.size(); ++k)
            powers[d_reversed[first + k]] += four[k];
    }
}

} // namespace gr::pmod3d
