#include "input/tuner.h"

#include "dsp/copies.h"
#include "dsp/rotation.h"

#include <cmath>

namespace gr::pmod3d {

tuner::tuner(double samples_per_symbol, double offset, int64_t first_input)
    : d_next_input(first_input) {
    const double step = samples_per_symbol / 2;
    const double first_output = std::ceil(double(first_input) / step);
    d_output.restart(int64_t(first_output));
    d_branches[0].offset = offset;
    if (step != 1)
        d_branches[0].decimator.emplace(step, double(first_input) - first_output * step);
    d_branches[1] = d_branches[0];
}

void tuner::shift(double offset, cfloat* samples, size_t count) {
    d_angles.resize(count);
    d_unused.resize(count);
    for (size_t i = 0; i < count; ++i) {
        const double cycles = offset * double(d_next_input + int64_t(i));
        d_angles[i] = float(-2 * pi * (cycles - double(int64_t(cycles))));
    }
    rotate(d_angles.data(), samples, d_unused.data(), count, samples, d_unused.data());
}

void tuner::append(dual_view samples, size_t count) {
    // A resampler may let out one sample more than it was given.
    const size_t room = count + 1;
    size_t added = count;
    for (int branch = 0; branch < branches; ++branch) {
        auto& [offset, decimator] = d_branches[branch];
        cfloat* to = d_output.room(branch, room);
        copy_usable(samples.branch(branch), count, to);
        if (offset != 0)
            shift(offset, to, count);
        if (decimator) {
            decimator->push(to, count);
            added = std::min(decimator->available(), room);
            decimator->pull(added, to);
        }
    }
    d_next_input += int64_t(count);
    d_output.commit(added);
}

void tuner::swap_branch(int branch, tuner& other) {
    std::swap(d_branches[branch], other.d_branches[branch]);
    d_output.swap_branch(branch, other.d_output);
}

} // namespace gr::pmod3d
