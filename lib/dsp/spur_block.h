// One short block of a spur. Finding and cancelling spurs both go a block at a time.
#pragma once

#include "kernels/algebra.h"

namespace gr::pmod3d {

class spur_block {
public:
    static constexpr size_t size = 64;

    /// In cycles per sample. The phase is 0 in the middle of the block.
    explicit spur_block(double frequency);

    double frequency() const { return d_frequency; }
    /// By how much the spur turns from one block to the next.
    cdouble rotation() const { return d_rotation; }

    /// The spur's complex amplitude in a whole block of samples.
    cfloat amplitude_in(const cfloat* samples) const;
    /// From `count` samples, which begin `first` samples into the block.
    void subtract(cfloat amplitude, size_t first, size_t count, cfloat* samples) const;

private:
    double d_frequency;
    cdouble d_rotation;
    std::array<cfloat, size> d_phasors;
};

} // namespace gr::pmod3d
