// Converts between indices of input samples and indices of "tuned" samples, which are the
// resampler's output at two samples per symbol.
#pragma once

#include "dsp/resampler.h"

#include <cmath>

namespace gr::pmod3d {

struct input_rate {
    /// The start-up transient of a new tuner's filter, in tuned samples. A frame may begin after
    /// it.
    static constexpr int64_t settling = 128;

    double samples_per_symbol = 2;
    /// The half-length of the resampler's filter, in samples at the lower of its two rates.
    double half_length = resampler::usual_half_length;

    /// Returns the number of input samples per tuned sample.
    double step() const { return samples_per_symbol / 2; }
    /// Returns the resampler's look-ahead: how many input samples after its own time a tuned sample
    /// needs.
    int64_t reach() const {
        return step() == 1 ? 0 : int64_t(resampler::reach(step(), half_length));
    }

    int64_t input_index(int64_t tuned) const { return int64_t(std::ceil(double(tuned) * step())); }
    int64_t tuned_index(int64_t input) const { return int64_t(std::floor(double(input) / step())); }
    /// Returns how many tuned samples are guaranteed to exist once the input has reached
    /// `input_end`.
    int64_t tuned_end(int64_t input_end) const { return tuned_index(input_end - reach()); }

    /// Returns a number of input samples that is enough to show the signal in a spectrum. At two or
    /// more samples per symbol, it is 1024 to 2048 symbols long.
    int64_t block() const { return 4096 * int64_t(std::ceil(samples_per_symbol / 4)); }
    /// Returns the largest number of input samples that are stored for retuning.
    int64_t longest_history() const { return std::max<int64_t>(1 << 21, 4 * block()); }
};

} // namespace gr::pmod3d
