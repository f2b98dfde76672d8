// Power spectra, by a radix-2 FFT. The FFT is written here because the core links no library except
// Highway, and only the searches need spectra.
#pragma once

#include "kernels/algebra.h"

#include <vector>

namespace gr::pmod3d {

size_t next_power_of_two(size_t count);

std::vector<float> hann_window(size_t size);

class power_spectrum {
public:
    /// `size` is a power of two, and at least 8.
    explicit power_spectrum(size_t size);

    size_t size() const { return d_re.size(); }

    /// Adds |X[k]|^2 to powers[k], where bin k is at k / size() cycles per sample. The `count`
    /// samples are zero-padded to size(). `window` may be null, for a rectangular window.
    void add(const cfloat* samples, size_t count, const float* window, float* powers);

private:
    /// The twiddle factors. Those of the stage whose butterflies span `half` points begin at index
    /// `half`.
    std::vector<float> d_twiddle_re, d_twiddle_im;
    std::vector<uint32_t> d_reversed;
    std::vector<float> d_re, d_im;
};

} // namespace gr::pmod3d
