// How the input's samples line up with the tuned ones, of which a symbol has two.
#pragma once

#include "dsp/resampler.h"

#include <cmath>

namespace gr::pmod3d {

struct input_rate {
    /// A new tuner's filter has settled after this many tuned samples, and a frame may then begin.
    static constexpr int64_t settling = 128;

    double samples_per_symbol = 2;
    /// Of the resampler's filter.
    double half_length = resampler::usual_half_length;

    /// Input samples per tuned sample.
    double step() const { return samples_per_symbol / 2; }
    /// How many input samples a tuned one waits for, beyond its own time.
    int64_t reach() const {
        return step() == 1 ? 0 : int64_t(resampler::reach(step(), half_length));
    }

    int64_t input_index(int64_t tuned) const { return int64_t(std::ceil(double(tuned) * step())); }
    int64_t tuned_index(int64_t input) const { return int64_t(std::floor(double(input) / step())); }
    /// Where the tuned samples have surely come to, once the input has come to `input_end`.
    int64_t tuned_end(int64_t input_end) const { return tuned_index(input_end - reach()); }

    /// The input samples in which a link shows in the spectrum: about 1024 symbols.
    int64_t block() const { return 4096 * int64_t(std::ceil(samples_per_symbol / 4)); }
    /// The most input samples that are kept, so that they can be tuned again.
    int64_t longest_history() const { return std::max<int64_t>(1 << 21, 4 * block()); }
};

} // namespace gr::pmod3d
